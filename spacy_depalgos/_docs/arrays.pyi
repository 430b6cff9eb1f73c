from collections.abc import Sequence

import numpy as np

class Batch:
    words: np.ndarray
    offsets: np.ndarray
    biases: tuple[np.ndarray | None, ...] | None
    constrained: tuple[bool, ...] | None
    n_sentences: int
    n_words: int
    n_columns: int
    def __init__(
        self,
        words: np.ndarray,
        offsets: np.ndarray | Sequence[int],
        biases: Sequence[np.ndarray | None] | None = None,
        constrained: Sequence[bool] | None = None,
    ) -> None: ...
    @property
    def lengths(self) -> np.ndarray: ...
    def word_indices(self, sentences: np.ndarray) -> np.ndarray: ...
    def select(self, sentences: np.ndarray) -> Batch: ...
    def between(self, first: int, end: int) -> Batch: ...

class Trees:
    heads: np.ndarray
    scores: np.ndarray
    k: int
    def __init__(self, batch: Batch, k: int) -> None: ...

def blank_batch(offsets: np.ndarray) -> Batch: ...
