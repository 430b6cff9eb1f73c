"""The network's layers as depalgos_neural saves them.

Saving rounds the embeddings to 8 bits and other weights to 16. Inference always rounds likewise, so
that a model predicts the same before and after it is saved.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import srsly
from thinc.api import Model, to_numpy

from .architecture import forget_outputs
from .layers.affix_embed import embeds_features
from .layers.dense import Floats, parameter, set_parameter
from .layers.rounded_table import RoundedTable, held_table, rounded_table, set_rounded_table

Parameters = list[tuple[Model, str, Floats]]


def to_bytes(model: Model) -> bytes:
    tables = [(node, table) for node in model.walk() if (table := held_table(node))]
    saved = model.to_dict()
    for node, table in tables:  # Thinc has asked for their floats, which need not stay.
        set_rounded_table(node, table)
    for node, parameters in zip(model.walk(), saved["params"]):
        for name, value in parameters.items():
            if value is not None and embeds_features(node):
                parameters[name] = tuple(rounded_table(node))
            elif value is not None:
                parameters[name] = to_numpy(value).astype(np.float16)
    return srsly.msgpack_dumps(saved)


def from_bytes(model: Model, data: bytes) -> None:
    saved, tables = srsly.msgpack_loads(data), {}
    for index, parameters in enumerate(saved["params"]):
        for name, value in parameters.items():
            if isinstance(value, list | tuple):
                tables[index], parameters[name] = RoundedTable(*value), None
            elif value is not None:
                parameters[name] = value.astype(np.float32)
    forget_outputs(model, saved)
    model.from_dict(saved)
    nodes = list(model.walk())
    for index, table in tables.items():
        set_rounded_table(nodes[index], table)


def rounded(layer: Model, name: str) -> Floats:
    return parameter(layer, name).astype(np.float16).astype(np.float32)


def changed_by_saving(model: Model) -> Parameters:
    """With the values that they would have. A model that was loaded has none."""
    saved = (
        (
            node,
            name,
            rounded_table(node).as_floats() if embeds_features(node) else rounded(node, name),
        )
        for node in model.walk()
        for name in filter(node.has_param, node.param_names)
    )
    return [(n, name, value) for n, name, value in saved if (value != parameter(n, name)).any()]


@contextmanager
def using(parameters: Parameters) -> Iterator[None]:
    """Unlike `Model.use_params`, it leaves a pretrained encoder alone."""
    own = [(node, name, parameter(node, name)) for node, name, _ in parameters]
    try:
        for replacement in parameters:
            set_parameter(*replacement)
        yield
    finally:
        for original in own:
            set_parameter(*original)
