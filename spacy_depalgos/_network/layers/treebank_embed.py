"""A vector for each treebank, by which one network follows the conventions of any of them (Stymne
and others 2018)."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model, NumpyOps

from ..._docs.attributes import offsets_of
from ..._docs.conventions import TREEBANK_KEY
from .dense import Floats, add_gradient, parameter, set_parameter, training_dropout
from .words import Words, word_vectors


@registry.architectures("spacy_depalgos.TreebankEmbed.v1")
def build_treebank_embed(tok2vec: Model, treebanks: Sequence[str], default: str) -> Model:
    """Add to each of the tok2vec's vectors that of the treebank which its Doc names, or else that
    of the `default`. It reads sentences, so it suits only Biaffine.v1."""
    if default not in treebanks:
        raise ValueError(f"The `default` must be one of {list(treebanks)}, not '{default}'.")
    return Model(
        "treebank_embed",
        partial(_forward, default=default),  # Loading would overwrite an attribute.
        init=_initialize,
        layers=[tok2vec],
        dims={"nO": None},
        params={"vectors": None},
        attrs={"treebanks": list(treebanks), "reads_sentences": True, "dropout_rate": 0.0},
        ops=NumpyOps(),
    )


def _initialize(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    width = model.layers[0].initialize(X=X).get_dim("nO")
    model.set_dim("nO", width, force=True)
    set_parameter(model, "vectors", np.zeros((len(model.attrs["treebanks"]), width), np.float32))


def _forward(model: Model, words: Words, is_train: bool, default: str) -> tuple[Floats, Callable]:
    vectors, backprop_vectors = word_vectors(model.layers[0], words, is_train)
    names = model.attrs["treebanks"]
    rows = [names.index(doc.user_data.get(TREEBANK_KEY, default)) for doc in words.docs]
    chosen = np.eye(len(names), dtype=np.float32)[rows]
    # So that what the treebanks agree on is learned for them all.
    chosen[np.random.random(len(rows)) < training_dropout(model, is_train)] = 0
    chosen = chosen[offsets_of(words.docs).searchsorted(words.tokens, side="right") - 1]

    def backprop(d_vectors: Floats) -> list:
        add_gradient(model, "vectors", chosen.T @ d_vectors)
        return backprop_vectors(d_vectors)

    return vectors + chosen @ parameter(model, "vectors"), backprop
