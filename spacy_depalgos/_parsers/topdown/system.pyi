from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch

ACTIONS: tuple[str, ...]
SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]

class First:
    def __init__(self, pairs: Sequence[tuple[int, int]]) -> None: ...

def first_pairs(batch: Batch, heads: np.ndarray) -> list[tuple[int, int]]: ...
def follow_oracle(
    batch: Batch, heads: np.ndarray
) -> list[list[tuple[str, tuple[int, int, int], list[int]]]]: ...
