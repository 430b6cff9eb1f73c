"""The layers of the word heads, which read the encoder's middle layer."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..layers.dense import (
    Floats,
    clear_gradients,
    dense,
    rectify,
    resize,
    training_dropout,
)

# Every model has these layers and the tagger. Any other is a word head with a hidden layer.
TREE_LAYERS = {"tok2vec", "projection", "arc_query", "label_query"}
TAGGER = "tagger"


def word_heads(model: Model) -> dict[str, Model]:
    names = (name for name in model.ref_names if name not in TREE_LAYERS and model.has_ref(name))
    return {name: model.get_ref(name) for name in names}


def set_word_heads(model: Model, hidden_widths: Mapping[str, int | None]) -> None:
    """Keep only the named heads. One that is new must then be initialized or loaded."""
    for name, head in word_heads(model).items():
        if name != TAGGER and name not in hidden_widths:
            model.layers.remove(head)
            model.set_ref(name, None)
    for name, width in hidden_widths.items():
        if not model.has_ref(name):
            model.layers.append(hidden_head(name, width))
            model.set_ref(name, model.layers[-1])


def hidden_head(name: str, width: int | None) -> Model:
    layers = [dense("hidden", width), dense("output", is_output=True)]
    return Model(name, _forward, layers=layers, attrs={"dropout_rate": 0.0}, ops=NumpyOps())


def dense_layers(head: Model) -> list[Model]:
    return head.layers or [head]


def output_layer(head: Model) -> Model:
    return dense_layers(head)[-1]


def reads_vectors(head: Model) -> bool:
    """A head with a hidden layer also sees the word's own vector, which tells what a name names."""
    return bool(head.layers)


def initialize_head(head: Model, vector_width: int, state_width: int) -> None:
    width = state_width + vector_width * reads_vectors(head)
    for layer in dense_layers(head):
        resize(layer, "nI", width)
        width = layer.initialize().get_dim("nO")
    clear_gradients(head)


def score_words(
    heads: Mapping[str, Model], vectors: Floats, states: Floats
) -> tuple[dict[str, Floats], Callable]:
    """For training. The callback gives the gradients of `vectors` and of `states`."""
    scores, callbacks = {}, {}
    for name, head in heads.items():
        inputs = np.hstack([vectors, states]) if reads_vectors(head) else states
        scores[name], callbacks[name] = head(inputs, True)

    def backprop(d_scores: Mapping[str, Floats]) -> tuple[Any, Any]:
        d_vectors, d_states, split = 0, 0, vectors.shape[1]
        for name, gradient in d_scores.items():
            d_inputs = callbacks[name](gradient)
            if reads_vectors(heads[name]):
                d_vectors, d_inputs = d_vectors + d_inputs[:, :split], d_inputs[:, split:]
            d_states = d_states + d_inputs
        return d_vectors, d_states

    return scores, backprop


def _forward(head: Model, inputs: Floats, is_train: bool) -> tuple[Floats, Callable]:
    linear, backprop_hidden = head.layers[0](inputs, is_train)
    hidden, backprop_rectifier = rectify(linear, training_dropout(head, is_train))
    scores, backprop_output = head.layers[1](hidden, is_train)
    return scores, lambda d_scores: backprop_hidden(backprop_rectifier(backprop_output(d_scores)))
