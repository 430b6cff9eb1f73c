"""The best distinct trees of a sentence, from the best trees of each of its pieces."""

import heapq
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..._docs.arrays import Trees
from .analysis import Analysis, Encoded, Found

MAX_NBEST = 1000
_MAX_DOUBLINGS = 4


def best_analyses(
    find_trees: Callable[[int], Found], analyse: Callable[[Encoded, np.ndarray], Analysis], k: int
) -> list[tuple[float, Analysis]]:
    """Up to k that keep the constraints, with their scores."""
    # Restoring arcs or moving punctuation can make two trees equal, and then more are needed.
    for wanted in (k << doublings for doublings in range(_MAX_DOUBLINGS + 1)):
        trees, encoded = find_trees(wanted)
        combinations = best_combinations(trees.scores, wanted)
        distinct: dict[bytes, tuple[float, Analysis]] = {}
        for score, ranks in combinations:
            chosen = np.array(ranks, dtype=np.intp)[encoded.layout.piece_of_word]
            analysis = analyse(encoded, trees.heads[chosen, np.arange(len(chosen))])
            if not encoded.broken_by(analysis):
                distinct.setdefault(analysis.heads.tobytes(), (score, analysis))
            if len(distinct) == k:
                break
        if len(distinct) == k or len(combinations) < wanted:
            break
    return list(distinct.values())


def best_combinations(scores: np.ndarray, k: int) -> list[tuple[float, tuple[int, ...]]]:
    """The k best ways to choose one tree for each piece, as (total score, ranks)."""
    best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for row in scores.tolist():
        options = (
            (total + score, (*ranks, rank))
            for place, (total, ranks) in enumerate(best)
            for rank, score in enumerate(row[: k // (place + 1)])
            if score > -np.inf
        )
        best = heapq.nlargest(k, options, key=lambda option: option[0])
    return best


def start_lists_with(own: np.ndarray, trees: Trees, offsets: np.ndarray) -> None:
    """Make each piece's list begin with the heads `own`, which a narrower search found. Better
    trees are left out; if the list lacks it, it gets the best score."""
    for scores, (start, end) in zip(trees.scores, pairwise(offsets.tolist())):
        heads = trees.heads[:, start:end]
        if len(ranks := np.flatnonzero((heads == own[start:end]).all(axis=1))):
            scores[: ranks[0]] = -np.inf
            heads[:], scores[:] = np.roll(heads, -ranks[0], axis=0), np.roll(scores, -ranks[0])
        else:
            heads[:], scores[1:] = np.vstack([own[start:end], heads[:-1]]), scores[:-1].copy()
