"""The loss of a softmax, against one right option or a teacher's shares."""

from typing import NamedTuple

import numpy as np

from ..layers.dense import Floats, Indices


class Shares(NamedTuple):
    """Targets that are spread over several heads or classes. A word's shares need not sum to 1."""

    words: Indices
    options: Indices
    shares: np.ndarray


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def cross_entropy(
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
