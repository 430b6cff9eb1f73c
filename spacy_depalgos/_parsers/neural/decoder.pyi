from collections.abc import Sequence

import numpy as np

from ..._core.arrays import Batch
from ..._linear.classes import Classes
from ..._network.products import Packed

class Network:
    def __init__(
        self,
        lstms: list[list[Packed]],
        tagged_depth: int,
        tagger: Packed,
        tags: Classes,
        projection: Packed,
        arc_query: Packed,
        label_query: Packed,
        root: Sequence[float],
        distances: Sequence[int],
        leak: float,
        floor: float,
        kernels: str | None = None,
    ) -> None: ...
    def score(
        self, batch: Batch, vectors: np.ndarray, types: np.ndarray
    ) -> tuple[np.ndarray, list[np.ndarray], np.ndarray, np.ndarray]: ...
    def score_labels(self, dependents: np.ndarray, heads: np.ndarray) -> np.ndarray: ...
