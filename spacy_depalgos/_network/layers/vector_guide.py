"""Pretrained word vectors that guide an embedding while it trains.

They stay as they are, and the embedding learns one linear map of them. So what it learns from
common words holds for words that its training text lacks. Saving and predicting fold the mapped
vectors into the embedding's own table.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from spacy.strings import get_string_id
from thinc.api import Model, NumpyOps

from .affix_embed import SCALE, embeddings_in, form_reader, with_rows
from .dense import Floats, add_gradient, parameter, set_parameter

_SAMPLE_WORDS = 8192
# At these lengths a map learns about as fast as the rows of the table. A word has several affixes.
_LENGTHS = {"form": 4.0, "prefix": 2.0, "suffix": 2.0}


def guide_by(
    embedding: Model, words: Sequence[str], vectors: np.ndarray, kind: str = "form"
) -> None:
    """The `words` are forms, or else of the kind "prefix" or "suffix"; each kind has its own map.
    That starts at zero, so an embedding that is already trained loses nothing."""
    spelled = map(form_reader(embedding), words)
    hashes = np.array([get_string_id(f"{kind} {word.lower()}") for word in spelled], np.uint64)
    keys, first = np.unique(hashes, return_index=True)
    size = float(np.linalg.norm(vectors[:_SAMPLE_WORDS].astype(np.float32), axis=1).mean())
    scaled = vectors[first].astype(np.float32) * np.float32(_LENGTHS[kind] / max(size, 1e-3))
    guide: Model = Model("vector_guide", _forward, params={"weights": None}, ops=NumpyOps())
    guide.attrs.update(keys=keys, vectors=scaled, kind=kind)
    shape = (vectors.shape[1], embedding.get_dim("nO"))
    set_parameter(guide, "weights", np.zeros(shape, dtype=np.float32))
    embedding.layers[:] = [*(old for old in embedding.layers if old.attrs["kind"] != kind), guide]


def _forward(guide: Model, features: np.ndarray, is_train: bool) -> tuple[Floats, Callable]:
    """`features` has a row of keys for each token, of which the first is its form's."""
    known = guide.attrs["keys"]
    scatter_add: Any = guide.ops.scatter_add
    _, first, form_of_token = np.unique(features[:, 0], return_index=True, return_inverse=True)
    wanted = features[first, :1] if guide.attrs["kind"] == "form" else features[first, 1:]
    rows = known.searchsorted(wanted).clip(max=len(known) - 1)
    forms, columns = np.nonzero(known[rows] == wanted)
    vectors = np.zeros((len(first), guide.attrs["vectors"].shape[1]), dtype=np.float32)
    scatter_add(vectors, forms.astype(np.int32), guide.attrs["vectors"][rows[forms, columns]])

    def backprop(d_tokens: Floats) -> None:
        d_forms = np.zeros((len(first), d_tokens.shape[1]), dtype=np.float32)
        scatter_add(d_forms, form_of_token.astype(np.int32), np.ascontiguousarray(d_tokens))
        add_gradient(guide, "weights", vectors.T @ d_forms)

    return (vectors @ parameter(guide, "weights"))[form_of_token], backprop


def _guided(model: Model) -> list[Model]:
    return [embedding for embedding in embeddings_in(model) if embedding.layers]


def drop_guides(model: Model) -> None:
    for node in _guided(model):
        node.layers.clear()


@contextmanager
def folded(model: Model) -> Iterator[None]:
    """Within the block, each guided embedding in the model is a plain one with the same output."""
    before = [(n, list(n.layers), n.attrs["keys"], parameter(n, "E")) for n in _guided(model)]
    try:
        for node, guides, _, _ in before:
            keys, table = with_rows(node, np.concatenate([own.attrs["keys"] for own in guides]))
            for guide in guides:
                mapped = guide.attrs["vectors"] @ parameter(guide, "weights")
                table[keys.searchsorted(guide.attrs["keys"])] += mapped / np.float32(SCALE)
            _set_table(node, [], keys, table)
        yield
    finally:
        for node, guides, keys, table in before:
            _set_table(node, guides, keys, table)


def _set_table(embedding: Any, layers: list[Model], keys: np.ndarray, table: Floats) -> None:
    embedding.layers[:], embedding.attrs["keys"] = layers, keys
    embedding.set_param("E", table)
