"""Biaffine scores of each word's head, and their loss.

An arc matrix has a row for each dependent and a column for each head; column 0 is the root.
"""

from collections.abc import Callable

import numpy as np

from ..._docs.arrays import Batch
from ..layers.dense import Floats, Indices
from .cross_entropy import cross_entropy, encode_choices, log_softmax
from .head import GoldWords, Head

# Decoders need finite scores, well above the costs that encode constraints.
MIN_LOG_PROBABILITY = -100.0
_DISTANCE_EDGES = np.array([-20, -12, -7, -4, -3, -2, -1, 0, 2, 3, 4, 5, 8, 13, 21])
_ROOT_DISTANCE = len(_DISTANCE_EDGES) + 1
DISTANCE_COUNT = _ROOT_DISTANCE + 1


class ArcHead(Head[list[Floats]]):
    """It has an arc matrix for each sentence. The parser's search turns those into trees."""

    name = "arcs"

    def targets(self, gold: GoldWords) -> np.ndarray:
        return encode_choices(np.where(gold.known, gold.heads, -1), gold.soft_heads)

    def loss(
        self, scores: list[Floats], targets: np.ndarray, sentences: Batch
    ) -> tuple[float, list[Floats]]:
        """All the sentences go through one softmax, in which heads that cannot be score -inf."""
        lengths, starts = sentences.lengths, sentences.offsets[:-1]
        places = [np.s_[at : at + size, : size + 1] for at, size in zip(starts, lengths)]
        padded = np.full((len(targets), lengths.max() + 1), -np.inf, dtype=scores[0].dtype)
        for place, own in zip(places, scores):
            padded[place] = own
        words = np.arange(len(padded))
        padded[words, words + 1 - starts.repeat(lengths)] = -np.inf
        loss, gradient = cross_entropy(log_softmax(padded), targets)
        return loss, [gradient[place] for place in places]


def distance_table() -> list[int]:
    """The class of each distance to a head, as far as they differ either way; then the root's."""
    reach = int(abs(_DISTANCE_EDGES).max())
    classes = np.searchsorted(_DISTANCE_EDGES, np.arange(-reach, reach + 1), side="right")
    return [*classes.tolist(), _ROOT_DISTANCE]


def _distance_classes(length: int) -> Indices:
    positions = np.arange(length + 1)
    classes = np.searchsorted(_DISTANCE_EDGES, positions - positions[1:, None], side="right")
    classes[:, 0] = _ROOT_DISTANCE
    return classes + DISTANCE_COUNT * positions[:-1, None]


def score_arcs(queries: Floats, heads: Floats, lengths: Indices) -> tuple[list[Floats], Callable]:
    width = heads.shape[1]
    ends = np.cumsum(lengths).tolist()
    sentences = [slice(start, end) for start, end in zip([0, *ends], ends)]
    # For each arc, where its distance score lies among those of the sentence.
    distances = _distance_classes(int(lengths.max()))
    candidates = [np.concatenate([heads[:1], heads[1:][words]]) for words in sentences]
    arcs = []
    for words, own_heads in zip(sentences, candidates):
        scores = queries[words, :width] @ own_heads.T
        scores += queries[words, width:].take(distances[: len(scores), : len(own_heads)])
        arcs.append(scores)

    def backprop(d_arcs: list[Floats]) -> tuple[Floats, Floats]:
        d_queries, d_heads = np.empty_like(queries), np.zeros_like(heads)
        for words, own_heads, d_scores in zip(sentences, candidates, d_arcs):
            length = len(d_scores)
            d_queries[words, :width] = d_scores @ own_heads
            d_queries[words, width:] = np.bincount(
                distances[:length, : length + 1].ravel(), d_scores.ravel(), length * DISTANCE_COUNT
            ).reshape(length, DISTANCE_COUNT)
            d_own_heads = d_scores.T @ queries[words, :width]
            d_heads[0] += d_own_heads[0]
            d_heads[1:][words] = d_own_heads[1:]
        return d_queries, d_heads

    return arcs, backprop


def decoder_scores(arcs: Floats) -> np.ndarray:
    """Turn one sentence's arc matrix into log probabilities [head, child]."""
    arcs = arcs.copy()
    np.fill_diagonal(arcs[:, 1:], -np.inf)
    scores = np.zeros((len(arcs) + 1, len(arcs) + 1))
    np.maximum(log_softmax(arcs).T, MIN_LOG_PROBABILITY, out=scores[:, 1:])
    return scores
