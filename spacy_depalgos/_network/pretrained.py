"""A tok2vec that fine-tunes a pretrained transformer. It needs the `transformer` extra."""

from collections.abc import Callable
from typing import Any

import numpy as np
from spacy.util import registry
from thinc.api import Model, NumpyOps

from .._core.layout import read_words, strings_of
from .._core.typography import plain_form
from .dense import Floats


@registry.architectures("spacy_depalgos.PretrainedEncoder.v1")
def build_pretrained_encoder(
    name: str, depth: int = 8, frozen_depth: int = 2, learn_scale: float = 0.04
) -> Model:
    """Keeps the model's lowest `depth` layers, and trains those above the lowest `frozen_depth` at
    `learn_scale` times the optimizer's rate. It reads sentences, so it suits only Biaffine.v1."""
    if depth < 1 or frozen_depth < 0 or not learn_scale >= 0:
        raise ValueError(
            "PretrainedEncoder needs depth >= 1, frozen_depth >= 0 and learn_scale >= 0; "
            f"got {depth}, {frozen_depth} and {learn_scale}."
        )
    try:
        from .torch_encoder import TorchEncoder
    except ImportError as error:
        raise ValueError(
            f"A pretrained encoder needs PyTorch and transformers ({error}). Install them with "
            'the `transformer` extra: pip install ".[transformer]".'
        ) from None
    return Model(
        "pretrained_encoder",
        _forward,
        init=_initialize,
        dims={"nO": None},
        attrs={"source": name},
        shims=[TorchEncoder(depth, frozen_depth, learn_scale)],
        ops=NumpyOps(),
    )


def _initialize(model: Any, X: Any = None, Y: Any = None) -> None:
    model.shims[0].download(model.attrs["source"])
    model.set_dim("nO", model.shims[0].width, force=True)


def _forward(model: Model, words: Any, is_train: bool) -> tuple[Floats, Callable]:
    """`words` has `docs`, the `tokens` of theirs that are words, and the sentences' `lengths`."""
    values, _ = read_words(words.docs, ("ORTH", "SPACY", "IS_SPACE"))
    ends, strings = np.cumsum(words.lengths), strings_of(words.docs)
    spaced = (values["SPACY"] | values["IS_SPACE"])[words.tokens - 1] != 0
    spaced[ends - words.lengths] = True
    keys = values["ORTH"][words.tokens].tolist()
    forms = [" " * space + plain_form(strings[key]) for key, space in zip(keys, spaced.tolist())]
    sentences = [forms[end - length : end] for end, length in zip(ends, words.lengths)]
    vectors, backprop_encoder = model.shims[0](sentences, is_train)

    def backprop(d_vectors: Floats) -> list:
        backprop_encoder(np.ascontiguousarray(d_vectors, dtype=np.float32))
        return []

    return vectors, backprop
