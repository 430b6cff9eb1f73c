"""Biaffine scores of each arc's label, and their loss."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model

from ..layers.dense import Floats, Indices, add_gradient, parameter
from .cross_entropy import Shares, cross_entropy, log_softmax

# So that their queries, one for each label, stay in the cache.
_WORDS_PER_LABEL_PASS = 64
_LEAST_LABEL_GRADIENT = 1e-4


def head_rows(heads: Indices, lengths: Indices) -> Indices:
    """Turn heads within sentences into rows of `Scores.label_heads`."""
    return np.where(heads > 0, heads + (lengths.cumsum() - lengths).repeat(lengths), 0)


def score_labels(model: Model, dependents: Floats, heads: Floats) -> tuple[Floats, Callable]:
    """Score every label for arcs given as matching rows of `Scores`' two label arrays.

    scores[arc, label] = [dependent, 1] @ weights[:, label] @ [head, 1]
    """
    layer = model.get_ref("label_query")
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


def label_loss(
    model: Model,
    dependents: Floats,
    heads: Floats,
    rows: Indices,
    truths: Indices,
    soft: Shares | None,
) -> tuple[float, tuple[Floats, Floats]]:
    """Return the loss, and the gradients of `dependents` and `heads`. `rows` has the gold heads."""
    scores, backprop = score_labels(model, dependents, heads[rows])
    loss, d_scores = cross_entropy(log_softmax(scores), truths, soft)
    d_dependents, d_chosen_heads = backprop(d_scores)
    d_heads = np.zeros_like(heads)
    np.add.at(d_heads, rows, d_chosen_heads)
    return loss, (d_dependents, d_heads)
