"""The biaffine model's layers as depalgos_neural saves them.

Saving rounds the embeddings to 8 bits and other weights to 16. Inference always rounds likewise, so
that a model predicts the same before and after it is saved.
"""

import numpy as np
import srsly
from thinc.api import Model, to_numpy

from ..._network.dense import Floats, parameter
from ..biaffine.model import forget_outputs

_SMALLEST_STEP = 1e-4


def to_bytes(model: Model) -> bytes:
    saved = model.to_dict()
    for node, parameters in zip(model.walk(), saved["params"]):
        for name, value in parameters.items():
            if value is not None and node.name == "affix_embed":
                parameters[name] = round_rows(value)
            elif value is not None:
                parameters[name] = to_numpy(value).astype(np.float16)
    return srsly.msgpack_dumps(saved)


def from_bytes(model: Model, data: bytes) -> None:
    saved = srsly.msgpack_loads(data)
    for parameters in saved["params"]:
        for name, value in parameters.items():
            if value is not None:
                is_rounded = isinstance(value, list | tuple)
                parameters[name] = _restore_rows(*value) if is_rounded else value.astype(np.float32)
    forget_outputs(model, saved)
    model.from_dict(saved)


def round_rows(table: Floats) -> tuple[np.ndarray, np.ndarray]:
    # A step of 16 bits survives being worked out again from the rounded row.
    steps = (
        (np.abs(table).max(axis=-1, keepdims=True) / 127)
        .clip(min=_SMALLEST_STEP)
        .astype(np.float16)
    )
    return np.rint(table / steps).clip(-127, 127).astype(np.int8), steps


def _restore_rows(whole: np.ndarray, steps: np.ndarray) -> Floats:
    return whole * steps.astype(np.float32)


def rounded(layer: Model, name: str) -> Floats:
    return parameter(layer, name).astype(np.float16).astype(np.float32)
