from collections.abc import Callable
from typing import Any

import numpy as np

class RowCache:
    def __init__(self, width: int) -> None: ...
    def matrix(self, keys: np.ndarray, make_row: Callable[[int], Any]) -> np.ndarray: ...
