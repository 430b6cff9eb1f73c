"""A bidirectional LSTM layer that steps through all the sentences of a batch together."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model, NumpyOps

from ..kernels.lstm_cells import backprop_cells, emit, update_cells
from .dense import (
    Floats,
    Indices,
    add_gradient,
    drop,
    dropout_mask,
    parameter,
    random_weights,
    set_parameter,
    training_dropout,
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
        ends = np.cumsum(np.bincount(step)).tolist()
        self.sentence_count = len(lengths)
        self.slots = [slice(start, end) for start, end in zip([0, *ends], ends)]
        self.word_of_slot = starts[rank] + np.stack([step, lengths[rank] - 1 - step])
        self.slot_of_word = np.argsort(self.word_of_slot, axis=1)


def bilstm(width: int) -> Model[tuple[Floats, Steps], Floats]:
    """One layer, with `width` cells in each direction and so twice as many outputs.

    Inputs as wide as the outputs are added to them, as a residual connection.
    """
    return Model(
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


def _initialize(model: Model, X: Any = None, Y: Any = None) -> None:
    inputs, width = model.get_dim("nI"), model.get_dim("nO") // 2
    set_parameter(model, "weights", random_weights((2, inputs, 4 * width), inputs**-0.5))
    set_parameter(
        model, "recurrent_weights", random_weights((2, width, 4 * width), 0.3 * width**-0.5)
    )
    set_parameter(model, "bias", np.zeros((2, 4 * width), dtype=np.float32))


def _forward(model: Model, batch: tuple[Floats, Steps], is_train: bool) -> tuple[Floats, Callable]:
    words, steps = batch
    weights, recurrent = parameter(model, "weights"), parameter(model, "recurrent_weights")
    bias = parameter(model, "bias")
    rate = training_dropout(model, is_train)
    dropped, backprop_dropout = drop(words, rate)
    halves, callbacks = [], []
    for direction, order in enumerate(steps.word_of_slot):
        inputs = dropped[order]
        gates = inputs @ weights[direction]
        gates += bias[direction]
        outputs, backprop_steps = _recur(gates, recurrent[direction], steps, rate)
        halves.append(outputs[steps.slot_of_word[direction]])
        if is_train:
            callbacks.append((inputs, backprop_steps))
    states = np.hstack(halves)
    is_residual = states.shape == words.shape

    def backprop(d_states: Floats) -> Floats:
        d_weights, d_recurrent, d_bias = map(np.empty_like, (weights, recurrent, bias))
        d_dropped = np.zeros_like(words)
        for direction, d_half in enumerate(np.hsplit(d_states, 2)):
            inputs, backprop_steps = callbacks[direction]
            d_gates, d_recurrent[direction] = backprop_steps(d_half[steps.word_of_slot[direction]])
            np.matmul(inputs.T, d_gates, out=d_weights[direction])
            d_bias[direction] = d_gates.sum(axis=0)
            d_dropped += (d_gates @ weights[direction].T)[steps.slot_of_word[direction]]
        add_gradient(model, "weights", d_weights)
        add_gradient(model, "recurrent_weights", d_recurrent)
        add_gradient(model, "bias", d_bias)
        d_words = backprop_dropout(d_dropped)
        return d_words + d_states if is_residual else d_words

    return states + words if is_residual else states, backprop


def _recur(gates: Floats, recurrent: Floats, steps: Steps, rate: float) -> tuple[Floats, Callable]:
    """Run one direction. `gates` comes in as the inputs' share and is left activated."""
    width = len(recurrent)
    outputs, cells, squashed_cells, fed_back = np.empty((4, len(gates), width), gates.dtype)
    first_cells = np.zeros((steps.sentence_count, width), gates.dtype)
    old_cells = [first_cells, *(cells[slots] for slots in steps.slots)]
    # One mask for all the steps of a sentence (Gal and Ghahramani 2016).
    mask = dropout_mask(first_cells.shape, rate) if rate else first_cells + 1
    old_outputs = first_cells
    for slots, old in zip(steps.slots, old_cells):
        active = gates[slots]
        count = len(active)
        active += np.multiply(old_outputs[:count], mask[:count], out=fed_back[slots]) @ recurrent
        update_cells(np.tanh(active, out=active), old, cells[slots])
        old_outputs = outputs[slots]
        emit(active, np.tanh(cells[slots], out=squashed_cells[slots]), old_outputs)

    def backprop(d_outputs: Floats) -> tuple[Floats, Floats]:
        d_gates, d_cells = np.empty_like(gates), np.zeros_like(first_cells)
        transposed = np.ascontiguousarray(recurrent.T)
        d_fed_back = first_cells[:0]
        for slots, old in reversed(list(zip(steps.slots, old_cells))):
            d_step = d_outputs[slots]
            d_step[: len(d_fed_back)] += d_fed_back * mask[: len(d_fed_back)]
            backprop_cells(
                gates[slots], old, squashed_cells[slots], d_step, d_cells, d_gates[slots]
            )
            d_fed_back = d_gates[slots] @ transposed
        return d_gates, fed_back.T @ d_gates

    return outputs, backprop
