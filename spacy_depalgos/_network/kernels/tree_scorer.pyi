from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch
from ..._linear.classes import Classes
from .products import Packed

def best_classes(
    classes: Classes, scores: np.ndarray, kernels: str | None = None
) -> np.ndarray: ...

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
    def score_arcs(
        self, batch: Batch, states: np.ndarray
    ) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]: ...
    def score_labels(self, dependents: np.ndarray, heads: np.ndarray) -> np.ndarray: ...
