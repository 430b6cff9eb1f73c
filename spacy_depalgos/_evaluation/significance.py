"""Whether two systems really differ, from their results on the same items."""

import math

import numpy as np

_SHUFFLES_PER_BLOCK = 200


def mcnemar(first: np.ndarray, second: np.ndarray) -> float:
    """The exact two-sided p-value of McNemar's test, given which items each system got right."""
    first, second = np.asarray(first, dtype=bool), np.asarray(second, dtype=bool)
    if first.shape != second.shape:
        raise ValueError(f"the systems were scored on {first.size} and {second.size} items")
    disagreements = int((first != second).sum())
    fewer = min(int((first & ~second).sum()), int((second & ~first).sum()))
    log_scale = math.lgamma(disagreements + 1) - disagreements * math.log(2)
    tail = math.fsum(
        math.exp(log_scale - math.lgamma(wins + 1) - math.lgamma(disagreements - wins + 1))
        for wins in range(fewer + 1)
    )
    return min(1.0, 2 * tail)


def paired_permutation(first: np.ndarray, second: np.ndarray, shuffles: int = 10_000) -> float:
    """The two-sided p-value of swapping the systems' results, given as counts for each sentence.

    Errors within a sentence come together, which McNemar's test on words ignores; this does not.
    """
    differences = np.asarray(first, dtype=np.int64) - np.asarray(second, dtype=np.int64)
    differences = differences[differences != 0]
    random = np.random.default_rng(0)
    as_large = 0
    for done in range(0, shuffles, _SHUFFLES_PER_BLOCK):
        shape = (min(_SHUFFLES_PER_BLOCK, shuffles - done), len(differences))
        signs = random.integers(0, 2, shape, dtype=np.int8) * 2 - 1
        as_large += int((abs(signs @ differences) >= abs(differences.sum())).sum())
    return (as_large + 1) / (shuffles + 1)
