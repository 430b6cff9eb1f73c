"""Placing arrays in memory."""

from typing import Any

import numpy as np


def aligned_copy(array: np.ndarray, alignment: int) -> Any:
    """A copy that starts at a multiple of `alignment` bytes, and shares its last such block with
    nothing else."""
    block = np.empty(array.nbytes + 2 * alignment, dtype=np.uint8)
    start = -block.ctypes.data % alignment
    placed = block[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    placed[...] = array
    return placed
