from typing import Any

import numpy as np

from .._docs.arrays import Batch

LIMITS: dict[str, int]

class Tables:
    training: bool
    adaptive: bool
    rate: float
    dropout: float
    clock: int
    def __init__(
        self,
        sources: dict[str, Any],
        training: bool = False,
        rate: float = 0,
        adaptive: bool = False,
        dropout: float = 0,
        seed: int = 0,
        clock: int = 0,
    ) -> None: ...
    def __contains__(self, name: str) -> bool: ...
    def score_contexts(self, name: str, batch: Batch, contexts: np.ndarray) -> np.ndarray: ...
    def learn_contexts(
        self, name: str, batch: Batch, contexts: np.ndarray, amounts: np.ndarray
    ) -> None: ...
