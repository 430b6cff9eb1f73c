"""The biaffine model's layers as depalgos_neural saves them, and packed for inference.

Saving rounds the embeddings to 8 bits and other weights to 16. Inference always rounds likewise, so
that a model predicts the same before and after it is saved.
"""

from threading import Lock
from typing import Any

import numpy as np
import srsly
from thinc.api import Model, to_numpy

from ..._linear.classes import Classes
from ..._network import affix_embed
from ..._network.dense import Floats, parameter
from ..._network.products import Packed
from ..biaffine import model as biaffine
from .decoder import Network

_CACHED_TYPES = 1 << 15
_SMALLEST_STEP = 1e-4


def to_bytes(model: Model) -> bytes:
    saved = model.to_dict()
    for node, parameters in zip(model.walk(), saved["params"]):
        for name, value in parameters.items():
            if value is not None and node.name == "affix_embed":
                parameters[name] = _round_rows(value)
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
    model.from_dict(saved)


def _round_rows(table: Floats) -> tuple[np.ndarray, np.ndarray]:
    # A step of 16 bits survives being worked out again from the rounded row.
    steps = (
        (np.abs(table).max(axis=-1, keepdims=True) / 127)
        .clip(min=_SMALLEST_STEP)
        .astype(np.float16)
    )
    return np.rint(table / steps).clip(-127, 127).astype(np.int8), steps


def _restore_rows(whole: np.ndarray, steps: np.ndarray) -> Floats:
    return whole * steps.astype(np.float32)


def _rounded(layer: Model, name: str) -> Floats:
    return parameter(layer, name).astype(np.float16).astype(np.float32)


class Inference:
    """One version of a model's weights, ready to predict with from any thread."""

    def __init__(self, model: Model, tags: Classes, kernels: str | None = None) -> None:
        def pack(name: str) -> Packed:
            layer = model.get_ref(name)
            return Packed(*(_rounded(layer, parameter) for parameter in layer.param_names))

        lstms = [
            [
                packed
                for weights, recurrent, bias in zip(
                    *(_rounded(layer, name) for name in layer.param_names)
                )
                for packed in (Packed(weights, bias), Packed(recurrent))
            ]
            for layer in biaffine.lstm_layers(model)
        ]
        root = _rounded(model, "root")
        self.root_as_head = root[:, model.get_dim("arc_width") :]
        self.network = Network(
            lstms,
            biaffine.tagged_depth(model),
            pack("tagger"),
            tags,
            pack("projection"),
            pack("arc_query"),
            pack("label_query"),
            root[0].tolist(),
            biaffine.distance_table(),
            biaffine.LEAK,
            biaffine.MIN_LOG_PROBABILITY,
            kernels,
        )
        self._tok2vec = model.get_ref("tok2vec")
        if self.reads_only_forms:
            whole, steps = _round_rows(parameter(self._tok2vec, "E"))
            self._table = whole, affix_embed.row_strengths(steps)
        self._row_of: dict[int, int] = {}
        self._vectors = np.empty((0, 0), dtype=np.float32)
        self._lock = Lock()

    @property
    def reads_only_forms(self) -> bool:
        return self._tok2vec.name == "affix_embed" and not self._tok2vec.attrs["columns"]

    def embed(self, forms: np.ndarray, strings: Any) -> tuple[Floats, np.ndarray]:
        """A vector for each distinct form, worked out once, and each word's index into them."""
        type_of: dict[int, int] = {}
        types = [type_of.setdefault(key, len(type_of)) for key in forms.tolist()]
        keys = list(type_of)
        with self._lock:
            new = [key for key in keys if key not in self._row_of]
            if len(self._row_of) + len(new) > len(self._vectors):
                shape = (max(_CACHED_TYPES, len(keys)), self._tok2vec.get_dim("nO"))
                self._row_of, self._vectors, new = {}, np.empty(shape, dtype=np.float32), keys
            if new:
                first = len(self._row_of)
                self._vectors[first : first + len(new)] = affix_embed.embed_forms(
                    self._tok2vec, [strings[key] for key in new], *self._table
                )
                self._row_of.update(zip(new, range(first, first + len(new))))
            rows = [self._row_of[key] for key in keys]
            return self._vectors.take(rows, axis=0), np.array(types, dtype=np.int32)
