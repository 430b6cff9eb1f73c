from collections.abc import Callable

import numpy as np

class RowCache:
    def __init__(self, width: int) -> None: ...
    def matrix(self, keys: np.ndarray, make_row: Callable[[int], np.ndarray]) -> np.ndarray: ...
