"""Biaffine scores of each arc's label, and their loss."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from thinc.api import Model

from ..._docs.arrays import Batch
from ..layers.dense import Floats, Indices, add_gradient, add_outputs, parameter
from .cross_entropy import CHOICES, cross_entropy, encode_choices, log_softmax
from .head import GoldWords, Head

# So that their queries, one for each label, stay in the cache.
_WORDS_PER_LABEL_PASS = 64
_LEAST_LABEL_GRADIENT = 1e-4


class Roles(NamedTuple):
    """Each word's vectors for the label of an arc."""

    dependents: Floats  # (all words, label_width)
    heads: Floats  # (1 + all words, label_width); row 0 is the root


class LabelHead(Head[Roles]):
    """Its classes are the parser's relations."""

    name = "labels"

    def __init__(self, model: Model) -> None:
        self._layer = model.get_ref("label_query")

    def add_classes(self, count: int, bias: float) -> None:
        biases = np.zeros((count, self._layer.get_dim("nI") + 1), dtype=np.float32)
        biases[:, -1] = bias
        add_outputs(self._layer, biases.ravel())

    def targets(self, gold: GoldWords) -> np.ndarray:
        targets = np.empty(len(gold.heads), [("head", np.int16), ("label", CHOICES)])
        targets["head"] = gold.heads
        targets["label"] = encode_choices(np.where(gold.known, gold.classes, -1), gold.soft_labels)
        return targets

    def score(self, roles: Roles, heads: Indices, lengths: Indices) -> Floats:
        """Return [words, classes], for the arcs of a tree."""
        return _score(self._layer, roles.dependents, roles.heads[_head_rows(heads, lengths)])[0]

    def loss(self, scores: Roles, targets: np.ndarray, sentences: Batch) -> tuple[float, Roles]:
        """The gradient of its own layer is added here."""
        rows = _head_rows(targets["head"], sentences.lengths)
        by_class, backprop = _score(self._layer, scores.dependents, scores.heads[rows])
        loss, d_by_class = cross_entropy(log_softmax(by_class), targets["label"])
        d_dependents, d_chosen_heads = backprop(d_by_class)
        d_heads = np.zeros_like(scores.heads)
        np.add.at(d_heads, rows, d_chosen_heads)
        return loss, Roles(d_dependents, d_heads)


def _head_rows(heads: Indices, lengths: Indices) -> Indices:
    """Turn heads within sentences into rows of `Roles.heads`."""
    return np.where(heads > 0, heads + (lengths.cumsum() - lengths).repeat(lengths), 0)


def _score(layer: Model, dependents: Floats, heads: Floats) -> tuple[Floats, Callable]:
    """Score every label for arcs given as matching rows of the two roles.

    scores[arc, label] = [dependent, 1] @ weights[:, label] @ [head, 1]
    """
    ones = np.ones((len(heads), 1), dtype=heads.dtype)
    heads, width = np.hstack([heads, ones]), heads.shape[1] + 1
    scores = []
    for start in range(0, len(heads), _WORDS_PER_LABEL_PASS):
        part = slice(start, start + _WORDS_PER_LABEL_PASS)
        queries = layer.predict(dependents[part]).reshape(len(heads[part]), -1, width)
        scores.append((queries @ heads[part, :, None])[:, :, 0])

    def backprop(d_scores: Floats) -> tuple[Floats, Floats]:
        """Each label reads only the arcs that have a gradient for it, which most have not."""
        inputs = np.hstack([dependents, ones])
        weights = np.vstack([parameter(layer, name) for name in layer.param_names])
        weights = weights.reshape(len(weights), -1, width)
        d_weights, d_inputs, d_heads = map(np.zeros_like, (weights, inputs, heads))
        for label, column in enumerate(d_scores.T):
            if len(arcs := np.flatnonzero(abs(column) > _LEAST_LABEL_GRADIENT)):
                own, above = inputs[arcs], heads[arcs] * column[arcs, None]
                d_weights[:, label] = own.T @ above
                d_inputs[arcs] += above @ weights[:, label].T
                d_heads[arcs] += column[arcs, None] * own @ weights[:, label]
        d_weights = d_weights.reshape(len(weights), -1)
        for name, gradient in zip(layer.param_names, (d_weights[:-1], d_weights[-1])):
            add_gradient(layer, name, gradient)
        return d_inputs[:, :-1], d_heads[:, :-1]

    return np.concatenate(scores), backprop
