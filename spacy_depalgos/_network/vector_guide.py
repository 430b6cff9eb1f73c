"""Pretrained word vectors that guide an embedding while it trains.

They stay as they are, and the embedding learns one linear map of them. So what it learns from
common words holds for words that its training text lacks. Saving and predicting fold the mapped
vectors into the embedding's own table.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from .affix_embed import SCALE, form_keys, with_rows
from .dense import Floats, add_gradient, parameter, set_parameter

_GUIDE = "vector_guide"
_WORDS_PER_PASS = 8192


def guide_by(embedding: Model, words: Sequence[str], vectors: np.ndarray) -> None:
    """The map starts at zero, so an embedding that is already trained loses nothing."""
    keys, first = np.unique(form_keys(embedding, words)[:, 0], return_index=True)
    size = float(np.linalg.norm(vectors[:_WORDS_PER_PASS].astype(np.float32), axis=1).mean())
    # At this length the map learns about as fast as the rows of the table.
    scaled = vectors[first].astype(np.float16) * np.float16(4 / max(size, 1e-3))
    guide: Model = Model(_GUIDE, _forward, params={"weights": None}, ops=NumpyOps())
    guide.attrs.update(keys=keys, vectors=scaled)
    shape = (vectors.shape[1], embedding.get_dim("nO"))
    set_parameter(guide, "weights", np.zeros(shape, dtype=np.float32))
    embedding.layers[:] = [guide]


def _forward(guide: Model, forms: np.ndarray, is_train: bool) -> tuple[Floats, Callable]:
    """`forms` has the key of each token's form."""
    known = guide.attrs["keys"]
    distinct, index = np.unique(forms, return_inverse=True)
    rows = known.searchsorted(distinct).clip(max=len(known) - 1)
    vectors = guide.attrs["vectors"][rows].astype(np.float32)
    vectors[known[rows] != distinct] = 0

    def backprop(d_tokens: Floats) -> None:
        d_forms = np.zeros((len(distinct), d_tokens.shape[1]), dtype=np.float32)
        scatter_add: Any = guide.ops.scatter_add
        scatter_add(d_forms, index.astype(np.int32), np.ascontiguousarray(d_tokens))
        add_gradient(guide, "weights", vectors.T @ d_forms)

    return (vectors @ parameter(guide, "weights"))[index], backprop


def _guided(model: Model) -> list[Model]:
    return [node for node in model.walk() if node.layers and node.layers[0].name == _GUIDE]


def drop_guides(model: Model) -> None:
    for node in _guided(model):
        node.layers.clear()


@contextmanager
def folded(model: Model) -> Iterator[None]:
    """Within the block, each guided embedding in the model is a plain one with the same output."""
    before = [(n, n.layers[0], n.attrs["keys"], parameter(n, "E")) for n in _guided(model)]
    try:
        for node, guide, _, _ in before:
            keys, table = with_rows(node, guide.attrs["keys"])
            rows, weights = keys.searchsorted(guide.attrs["keys"]), parameter(guide, "weights")
            for start in range(0, len(rows), _WORDS_PER_PASS):
                part = slice(start, start + _WORDS_PER_PASS)
                vectors = guide.attrs["vectors"][part].astype(np.float32)
                table[rows[part]] += vectors @ weights / np.float32(SCALE)
            _set_table(node, [], keys, table)
        yield
    finally:
        for node, guide, keys, table in before:
            _set_table(node, [guide], keys, table)


def _set_table(embedding: Any, layers: list[Model], keys: np.ndarray, table: Floats) -> None:
    embedding.layers[:], embedding.attrs["keys"] = layers, keys
    embedding.set_param("E", table)
