"""The biaffine model's loss: cross-entropy of each word's head and label, and the word heads'."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ..._network.dense import Floats, Indices
from .model import Scores, score_labels

# Given a word head's scores, returns their loss and its gradient.
WordLoss = Callable[[Floats], tuple[float, Floats]]


class Targets(NamedTuple):
    """A row for each word of the batch; negative values are unknown and cost nothing."""

    heads: Indices  # 0 for the root, else the head's position in the sentence, from 1
    labels: Indices
    word_losses: Mapping[str, WordLoss]


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def head_log_probabilities(arcs: Floats) -> Floats:
    """Normalize one sentence's arc scores over each word's heads, the word itself left out."""
    arcs = arcs.copy()
    np.fill_diagonal(arcs[:, 1:], -np.inf)
    return log_softmax(arcs)


def head_rows(heads: Indices, lengths: Indices) -> Indices:
    """Turn heads within sentences into rows of `Scores.label_heads`."""
    return np.where(heads > 0, heads + (lengths.cumsum() - lengths).repeat(lengths), 0)


def _cross_entropy(log_probabilities: Floats, truths: Indices) -> tuple[float, Floats]:
    known = np.flatnonzero(truths >= 0)
    # Tiny probabilities would become denormal floats, which slow down every later product.
    gradient = np.exp(log_probabilities) * ((truths >= 0)[:, None] & (log_probabilities > -25))
    gradient[known, truths[known]] -= 1
    return -float(log_probabilities[known, truths[known]].sum()), gradient


def biaffine_loss(model: Model, scores: Scores, targets: Targets) -> tuple[float, Scores]:
    """Return the summed loss and its gradient. The label scorer's own gradient is added here."""
    lengths = np.array([len(arcs) for arcs in scores.arcs])
    arc_losses, d_arcs = zip(
        *(
            _cross_entropy(head_log_probabilities(arcs), heads)
            for arcs, heads in zip(scores.arcs, np.split(targets.heads, lengths.cumsum()))
        )
    )

    rows = head_rows(targets.heads, lengths)
    labels, backprop = score_labels(model, scores.label_dependents, scores.label_heads[rows])
    truths = np.where(targets.heads >= 0, targets.labels, -1)
    label_loss, d_labels = _cross_entropy(log_softmax(labels), truths)
    d_dependents, d_chosen_heads = backprop(d_labels)
    d_heads = np.zeros_like(scores.label_heads)
    np.add.at(d_heads, rows, d_chosen_heads)

    loss, d_words = sum(arc_losses) + label_loss, {}
    for name, word_loss in targets.word_losses.items():
        own_loss, d_words[name] = word_loss(scores.words[name])
        loss += own_loss
    return loss, Scores(list(d_arcs), d_dependents, d_heads, d_words)


def independent_tag_loss(tags: Floats, log_odds: Floats, scores: Floats) -> tuple[float, Floats]:
    """`tags` has 1 for each tag that a word has, 0 for the others, and -1 if that is unknown. The
    scores learn only how a word differs from the `log_odds` of all words."""
    known, log_odds = tags >= 0, scores + log_odds
    softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-abs(log_odds).clip(max=25)))
    gradient: Any = (0.5 * np.tanh(0.5 * log_odds) + 0.5 - tags) * known
    return float(((softplus - log_odds * tags) * known).sum()), gradient
