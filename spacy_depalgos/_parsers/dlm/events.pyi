from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch

UNITS: tuple[str, ...]
LARGEST_ORDER: int
TABLE_SHIFT: int
HISTORY_SHIFT: int

def list_events(
    batch: Batch, heads: np.ndarray, levels: Sequence[tuple[str, int]]
) -> np.ndarray: ...

class Buckets:
    slots: np.ndarray
    def __init__(self, slots: np.ndarray, levels: Sequence[tuple[str, int]]) -> None: ...
    def insert(self, keys: np.ndarray, buckets: np.ndarray) -> None: ...
    def look_up(self, keys: Sequence[int]) -> list[int]: ...
