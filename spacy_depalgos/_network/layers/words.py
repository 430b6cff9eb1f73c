"""The words of a batch, and their vectors from any tok2vec."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc
from thinc.api import Model, to_numpy

from .affix_embed import embed_forms
from .dense import Floats, Indices


class Words(NamedTuple):
    """A batch. `tokens` indexes the Docs laid end to end; `lengths` cuts it into sentences."""

    docs: list[Doc]
    tokens: Indices
    lengths: Indices


class Forms(NamedTuple):
    """A batch for an embedding that reads nothing but each word's spelling."""

    keys: np.ndarray
    strings: StringStore
    lengths: Indices


def reads_sentences(tok2vec: Model) -> bool:
    """Whether it takes `Words`, where a tok2vec of spaCy's takes Docs."""
    return bool(tok2vec.attrs.get("reads_sentences"))


def word_vectors(tok2vec: Any, words: Words | Forms, is_train: bool) -> tuple[Floats, Callable]:
    if isinstance(words, Forms):
        return embed_forms(tok2vec, *words, is_train)
    if reads_sentences(tok2vec):
        return tok2vec(words, is_train)
    by_doc, backprop_tok2vec = tok2vec(words.docs, is_train)
    # An empty Doc's array may have no width.
    vectors = np.concatenate([to_numpy(array) for array in by_doc if len(array)])

    def backprop(d_words: Floats) -> Any:
        d_vectors = np.zeros_like(vectors)
        d_vectors[words.tokens] = d_words
        ends = np.cumsum([len(array) for array in by_doc])
        return backprop_tok2vec([tok2vec.ops.asarray(d) for d in np.split(d_vectors, ends[:-1])])

    return vectors[words.tokens], backprop
