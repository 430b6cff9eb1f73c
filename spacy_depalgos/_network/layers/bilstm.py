"""A bidirectional LSTM layer that steps through all the sentences of a batch together."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..._core.compact import CompactModel
from ..._core.threads import on_two_cores
from ..kernels.lstm_steps import Direction
from ..kernels.training_products import Rounded
from .dense import (
    Floats,
    Indices,
    add_gradient,
    affine,
    backprop_affine,
    drop,
    dropout_mask,
    parameter,
    random_weights,
    set_parameter,
    training_dropout,
    trains_rounded,
)


class Steps:
    """The order in which both directions read a batch, with no padding.

    A slot is one sentence at one step. Longer sentences come first within a step, so the
    sentences that are still being read are always a prefix of those of the step before.
    """

    def __init__(self, lengths: Indices) -> None:
        longest_first = np.argsort(-lengths, kind="stable")
        starts = (np.cumsum(lengths) - lengths)[longest_first]
        lengths = lengths[longest_first]
        step, rank = np.nonzero(np.arange(lengths.max(initial=0))[:, None] < lengths)
        self.sentence_count = len(lengths)
        self.sizes = np.bincount(step).tolist()
        self.word_of_slot = starts[rank] + np.stack([step, lengths[rank] - 1 - step])
        self.slot_of_word = np.argsort(self.word_of_slot, axis=1)


def bilstm(width: int) -> Model[tuple[Floats, Steps], Floats]:
    """One layer, with `width` cells in each direction and so twice as many outputs.

    Inputs as wide as the outputs are added to them, as a residual connection.
    """
    return CompactModel(
        "bilstm",
        _forward,
        init=_initialize,
        dims={"nI": None, "nO": 2 * width},
        params={"weights": None, "recurrent_weights": None, "bias": None},
        attrs={"dropout_rate": 0.0},
        ops=NumpyOps(),
    )


def is_recurrent(layer: Model) -> bool:
    return "recurrent_weights" in layer.param_names


def _initialize(model: Model, X: object = None, Y: object = None) -> None:
    inputs, width = model.get_dim("nI"), model.get_dim("nO") // 2
    set_parameter(model, "weights", random_weights((2, inputs, 4 * width), inputs**-0.5))
    set_parameter(
        model, "recurrent_weights", random_weights((2, width, 4 * width), 0.3 * width**-0.5)
    )
    set_parameter(model, "bias", np.zeros((2, 4 * width), dtype=np.float32))


def _forward(model: Model, batch: tuple[Floats, Steps], is_train: bool) -> tuple[Floats, Callable]:
    words, steps = batch
    parameters = [parameter(model, name) for name in model.param_names]
    rate, width = training_dropout(model, is_train), model.get_dim("nO") // 2
    dropped, backprop_dropout = drop(words, rate)
    # One mask for all the steps of a sentence (Gal and Ghahramani 2016).
    shape = (2, steps.sentence_count, width)
    masks = dropout_mask(shape, rate) if rate else np.ones(shape)
    masks = masks.astype(np.result_type(dropped, parameters[0]))
    is_rounded = is_train and trains_rounded(dropped, parameters[0])

    def read(direction: int) -> tuple[Floats, Any]:
        weights, recurrent, bias = (values[direction] for values in parameters)
        inputs = dropped[steps.word_of_slot[direction]]
        mask, sizes = masks[direction], steps.sizes
        outputs, backprop = _read(inputs, weights, recurrent, bias, mask, sizes, is_rounded)
        return outputs[steps.slot_of_word[direction]], backprop if is_train else None

    def run(tasks: list[Any]) -> list[Any]:
        return on_two_cores(tasks) if is_rounded else [task() for task in tasks]

    halves, callbacks = zip(*run([partial(read, direction) for direction in range(2)]))
    states = np.hstack(halves)
    is_residual = states.shape == words.shape

    def backprop(d_states: Floats) -> Floats:
        def go_back(direction: int, d_half: Floats) -> tuple[Floats, ...]:
            d_inputs, *gradients = callbacks[direction](d_half[steps.word_of_slot[direction]])
            return d_inputs[steps.slot_of_word[direction]], *gradients

        tasks = [partial(go_back, *half) for half in enumerate(np.hsplit(d_states, 2))]
        (first, second), *gradients = zip(*run(tasks))
        for name, both in zip(model.param_names, gradients):
            add_gradient(model, name, np.stack(both))
        d_words = backprop_dropout(first + second)
        return d_words + d_states if is_residual else d_words

    return states + words if is_residual else states, backprop


def _read(
    inputs: Floats,
    weights: Floats,
    recurrent: Floats,
    bias: Floats,
    mask: Floats,
    sizes: list[int],
    is_rounded: bool,
) -> tuple[Floats, Callable]:
    """Run one direction over [slots, inputs]. The callback gives the gradients of the first four
    arguments. With `is_rounded`, the products are in 8 bits."""
    prepare: Any = Rounded if is_rounded else np.asarray
    run = Direction(affine(inputs, weights, bias, is_rounded), prepare(recurrent), mask, sizes)

    def backprop(d_outputs: Floats) -> tuple[Floats, ...]:
        d_gates = run.backprop(d_outputs.astype(mask.dtype, copy=False), prepare(recurrent.T))
        return backprop_affine(d_gates, weights, [inputs, run.fed_back], is_rounded)

    return run.outputs, backprop
