"""What a labeller says about a tree."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class LazyScores:
    """Rows of scores that are worked out only for the few words that need them."""

    def __init__(self, score: Callable[[np.ndarray], np.ndarray]) -> None:
        self._score = score

    def __getitem__(self, words: np.ndarray) -> np.ndarray:
        return self._score(words)


class Labelling(NamedTuple):
    classes: np.ndarray  # int32, for each word
    margins: np.ndarray  # by how much each word's class won
    scores: np.ndarray | LazyScores  # float32 [words, classes]
