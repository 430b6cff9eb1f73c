from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch
from .products import Packed

class TreeScorer:
    def __init__(
        self,
        projection: Packed,
        arc_query: Packed,
        label_query: Packed,
        root: Sequence[float],
        distances: Sequence[int],
        leak: float,
        floor: float,
        kernels: str | None = None,
    ) -> None: ...
    def score_labels(
        self,
        batch: Batch,
        dependents: np.ndarray,
        heads: np.ndarray,
        tree: np.ndarray,
        guess: tuple[np.ndarray, np.ndarray] | None = None,
    ) -> np.ndarray: ...
