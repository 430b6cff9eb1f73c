import numpy as np

from .training_products import Rounded

class Direction:
    outputs: np.ndarray
    fed_back: np.ndarray
    def __init__(
        self, gates: np.ndarray, recurrent: np.ndarray | Rounded, mask: np.ndarray, sizes: list[int]
    ) -> None: ...
    def backprop(self, d_outputs: np.ndarray, transposed: np.ndarray | Rounded) -> np.ndarray: ...
