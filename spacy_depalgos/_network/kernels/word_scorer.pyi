import numpy as np

from ..._linear.classes import Classes
from .products import Packed

class WordScorer:
    def __init__(
        self,
        layers: list[Packed],
        vector_width: int,
        state_width: int,
        leak: float,
        kernels: str | None = None,
    ) -> None: ...

def best_classes(
    classes: Classes, scores: np.ndarray, kernels: str | None = None
) -> np.ndarray: ...
