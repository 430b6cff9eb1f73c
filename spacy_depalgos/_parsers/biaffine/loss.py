"""The biaffine model's loss: cross-entropy of each word's head and label, and the word heads'."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ..._core.threads import on_two_cores
from ..._network.layers.dense import Floats, Indices
from .model import Scores, score_labels

# Given a word head's scores, returns their loss and its gradient.
WordLoss = Callable[[Floats], tuple[float, Floats]]


class Shares(NamedTuple):
    """Targets that are spread over several heads or classes. A word's shares need not sum to 1."""

    words: Indices
    options: Indices
    shares: np.ndarray


class Targets(NamedTuple):
    """A row for each word of the batch; negative values are unknown and cost nothing."""

    heads: Indices  # 0 for the root, else the head's position in the sentence, from 1
    labels: Indices
    word_losses: Mapping[str, WordLoss]
    # For some of the known words, in place of their one head or label.
    soft_heads: Shares | None = None
    soft_labels: Shares | None = None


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


def _cross_entropy(
    log_probabilities: Floats, truths: Indices, soft: Shares | None
) -> tuple[float, Floats]:
    is_known = truths >= 0
    # Tiny probabilities would become denormal floats, which slow down every later product.
    gradient = np.exp(log_probabilities.clip(min=-30))
    gradient *= is_known[:, None] & (log_probabilities > -25)
    loss = 0.0
    if soft is not None:
        totals = np.bincount(soft.words, soft.shares, minlength=len(truths))
        shares = soft.shares / totals[soft.words]
        np.subtract.at(gradient, soft[:2], shares.astype(gradient.dtype))
        loss, is_known = -float(shares @ log_probabilities[soft[:2]]), is_known & (totals == 0)
    hard = np.flatnonzero(is_known), truths[is_known]
    gradient[hard] -= 1
    return loss - float(log_probabilities[hard].sum()), gradient


def _arc_loss(arcs: list[Floats], lengths: Indices, targets: Targets) -> tuple[float, list[Floats]]:
    """All the sentences go through one softmax, in which heads that cannot be score -inf."""
    ends = lengths.cumsum()
    places = [np.s_[end - size : end, : size + 1] for end, size in zip(ends, lengths)]
    scores = np.full((ends[-1], lengths.max() + 1), -np.inf, dtype=arcs[0].dtype)
    for place, own in zip(places, arcs):
        scores[place] = own
    words = np.arange(len(scores))
    scores[words, words + 1 - (ends - lengths).repeat(lengths)] = -np.inf
    loss, gradient = _cross_entropy(log_softmax(scores), targets.heads, targets.soft_heads)
    return loss, [gradient[place] for place in places]


def biaffine_loss(model: Model, scores: Scores, targets: Targets) -> tuple[float, Scores]:
    """Return the summed loss and its gradient. The label scorer's own gradient is added here."""
    lengths = np.array([len(arcs) for arcs in scores.arcs])
    tasks: list[Any] = [
        partial(_label_loss, model, scores, lengths, targets),
        *(partial(loss, scores.words[name]) for name, loss in targets.word_losses.items()),
        partial(_arc_loss, scores.arcs, lengths, targets),
    ]
    losses, ((d_dependents, d_heads), *d_words, d_arcs) = zip(*on_two_cores(tasks))
    by_name = dict(zip(targets.word_losses, d_words))
    return sum(losses), Scores(d_arcs, d_dependents, d_heads, by_name)


def _label_loss(
    model: Model, scores: Scores, lengths: Indices, targets: Targets
) -> tuple[float, tuple[Floats, Floats]]:
    rows = head_rows(targets.heads, lengths)
    labels, backprop = score_labels(model, scores.label_dependents, scores.label_heads[rows])
    truths = np.where(targets.heads >= 0, targets.labels, -1)
    loss, d_labels = _cross_entropy(log_softmax(labels), truths, targets.soft_labels)
    d_dependents, d_chosen_heads = backprop(d_labels)
    d_heads = np.zeros_like(scores.label_heads)
    np.add.at(d_heads, rows, d_chosen_heads)
    return loss, (d_dependents, d_heads)


def independent_tag_loss(tags: Floats, log_odds: Floats, scores: Floats) -> tuple[float, Floats]:
    """`tags` has 1 for each tag that a word has, 0 for the others, and -1 if that is unknown. The
    scores learn only how a word differs from the `log_odds` of all words."""
    known, log_odds = tags >= 0, scores + log_odds
    softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-abs(log_odds).clip(max=25)))
    gradient: Any = (0.5 * np.tanh(0.5 * log_odds) + 0.5 - tags) * known
    return float(((softplus - log_odds * tags) * known).sum()), gradient
