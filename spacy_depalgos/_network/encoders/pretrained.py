"""Tok2vecs on a pretrained transformer. They need the `transformer` extra."""

from collections.abc import Callable
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model, NumpyOps

from ..._docs.attributes import read_words, strings_of
from ..._docs.typography import plain_form
from ..layers.affix_embed import build_affix_embed
from ..layers.dense import Floats, dense, drop, resize, training_dropout
from ..layers.words import Words, reads_sentences, word_vectors

_SAMPLE_DOCS, _SAMPLE_LENGTH = 40, 40


@registry.architectures("spacy_depalgos.PretrainedEncoder.v1")
def build_pretrained_encoder(
    name: str,
    depth: int = 8,
    frozen_depth: int = 2,
    learn_scale: float = 0.04,
    precision: int = 16,
) -> Model:
    """Keeps the model's lowest `depth` layers, and trains those above the lowest `frozen_depth` at
    `learn_scale` times the optimizer's rate. It reads sentences, so it suits only Biaffine.v1."""
    if depth < 1 or frozen_depth < 0 or not learn_scale >= 0:
        raise ValueError(
            "PretrainedEncoder needs depth >= 1, frozen_depth >= 0 and learn_scale >= 0; "
            f"got {depth}, {frozen_depth} and {learn_scale}."
        )
    shim = _with_torch("torch_encoder").TorchEncoder(depth, frozen_depth, learn_scale)
    return _encoder(name, shim, precision)


@registry.architectures("spacy_depalgos.FrozenEncoder.v1")
def build_frozen_encoder(name: str, depth: int = 8, width: int = 256, precision: int = 8) -> Model:
    """A learned map of the vectors of the model's lowest `depth` layers, which stay as they are,
    plus vectors for the word's spelling. It reads sentences, so it suits only Biaffine.v1."""
    if depth < 1 or width < 1:
        raise ValueError(f"FrozenEncoder needs depth and width >= 1; got {depth} and {width}.")
    encoder = _encoder(name, _with_torch("frozen_encoder").FrozenEncoder(depth), precision)
    return Model(
        "frozen_encoder",
        _forward_frozen,
        init=_initialize_frozen,
        layers=[encoder, dense("mapping", width), build_affix_embed(width, feature_dropout=0.4)],
        dims={"nO": width},
        attrs={"reads_sentences": True, "dropout_rate": 0.0},
        ops=NumpyOps(),
    )


def holds_encoder(layer: Model) -> bool:
    """Whether its shim is a pretrained encoder."""
    return reads_sentences(layer) and bool(layer.shims)


def describe_encoders(model: Model) -> list[dict[str, str | None]]:
    """The name and the Hub's revision of each pretrained model inside it."""
    shims: list[Any] = [node.shims[0] for node in model.walk() if holds_encoder(node)]
    return [{"name": shim.source, "revision": shim.revision} for shim in shims]


def _with_torch(module: str) -> Any:
    try:
        return import_module(f".{module}", __package__)
    except ImportError as error:
        raise ValueError(
            f"A pretrained encoder needs PyTorch and transformers ({error}). Install them with "
            'the `transformer` extra: pip install ".[transformer]".'
        ) from None


def _encoder(name: str, shim: Any, precision: int) -> Model:
    if precision not in (8, 16):
        raise ValueError(f"An encoder's `precision` must be 8 or 16; got {precision}.")
    return Model(
        "pretrained_encoder",
        _forward,
        init=_initialize,
        dims={"nO": None},
        attrs={"source": name, "precision": precision, "reads_sentences": True},
        shims=[shim],
        ops=NumpyOps(),
    )


def _initialize(model: Any, X: list[Doc] | None = None, Y: object = None) -> None:
    shim = model.shims[0]
    shim.download(model.attrs["source"])
    model.set_dim("nO", shim.width, force=True)
    if docs := [doc for doc in X or () if len(doc)]:
        some = islice(docs, 0, None, max(len(docs) // _SAMPLE_DOCS, 1))
        tokens = [doc[:_SAMPLE_LENGTH] for doc in some]
        sample = [[_spaced(t.text, not t.i or t.nbor(-1).whitespace_) for t in s] for s in tokens]
        shim.fit(sample, model.attrs["precision"])


def _spaced(form: str, has_space_before: object) -> str:
    return f" {plain_form(form)}" if has_space_before else plain_form(form)


def _forward(model: Model, words: Words, is_train: bool) -> tuple[Floats, Callable]:
    values, _ = read_words(words.docs, ("ORTH", "SPACY", "IS_SPACE"))
    ends, strings = np.cumsum(words.lengths), strings_of(words.docs)
    spaced = (values["SPACY"] | values["IS_SPACE"])[words.tokens - 1] != 0
    spaced[ends - words.lengths] = True
    keys = values["ORTH"][words.tokens].tolist()
    forms = [_spaced(strings[key], space) for key, space in zip(keys, spaced.tolist())]
    sentences = [forms[end - length : end] for end, length in zip(ends, words.lengths)]
    vectors, backprop_encoder = model.shims[0](sentences, is_train)

    def backprop(d_vectors: Floats) -> list:
        backprop_encoder(np.ascontiguousarray(d_vectors, dtype=np.float32))
        return []

    return vectors, backprop


def _initialize_frozen(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    encoder, mapping, spelling = model.layers
    resize(mapping, "nI", encoder.initialize(X=X).get_dim("nO"))
    mapping.initialize()
    spelling.initialize(X=X)


def _forward_frozen(model: Model, words: Words, is_train: bool) -> tuple[Floats, Callable]:
    encoder, mapping, spelling = model.layers
    states, _ = drop(encoder(words, is_train)[0], training_dropout(model, is_train))
    mapped, backprop_mapping = mapping(states, is_train)
    spelled, backprop_spelling = word_vectors(spelling, words, is_train)

    def backprop(d_vectors: Floats) -> list:
        backprop_mapping(d_vectors)
        return backprop_spelling(d_vectors)

    return mapped + spelled, backprop
