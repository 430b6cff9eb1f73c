"""The loss of a softmax, against one right option or a teacher's shares."""

from typing import NamedTuple

import numpy as np

from ..layers.dense import Floats, Indices

_MOST_OPTIONS = 4
# A word's likeliest options. Its shares are all 0 if nothing is known of it.
CHOICES = np.dtype([("options", np.int16, _MOST_OPTIONS), ("shares", np.float16, _MOST_OPTIONS)])


class Shares(NamedTuple):
    """Targets that are spread over several heads or classes. A word's shares need not sum to 1."""

    words: Indices
    options: Indices
    shares: np.ndarray


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=1, keepdims=True))


def encode_choices(truths: Indices, soft: Shares | None) -> np.ndarray:
    """Return each word's `CHOICES`. A negative truth is unknown, and `soft` replaces the others."""
    choices = np.zeros(len(truths), CHOICES)
    choices["options"][:, 0], choices["shares"][:, 0] = truths.clip(min=0), truths >= 0
    if soft is not None:
        words, options, shares = (array[np.lexsort((-soft.shares, soft.words))] for array in soft)
        ranks = np.arange(len(words)) - words.searchsorted(words)
        kept = ranks < _MOST_OPTIONS
        places = words[kept], ranks[kept]
        choices["options"][places], choices["shares"][places] = options[kept], shares[kept]
    return choices


def cross_entropy(log_probabilities: Floats, choices: np.ndarray) -> tuple[float, Floats]:
    shares = choices["shares"].astype(log_probabilities.dtype)
    totals, words = shares.sum(axis=1, keepdims=True), np.arange(len(shares))
    shares /= totals.clip(min=1e-6)
    # Tiny probabilities would become denormal floats, which slow down every later product.
    gradient = np.exp(log_probabilities.clip(min=-30))
    gradient *= (totals > 0) & (log_probabilities > -25)
    for options, own in zip(choices["options"].T, shares.T):
        gradient[words, options] -= own
    return -float((shares * log_probabilities[words[:, None], choices["options"]]).sum()), gradient
