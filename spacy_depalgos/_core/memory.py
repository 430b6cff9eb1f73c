"""Placing arrays in memory, and giving memory back."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

_MALLOC_THRESHOLDS = {-1: 1 << 30, -3: 1 << 25}  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD


def aligned_copy(array: np.ndarray, alignment: int) -> Any:
    """A copy that starts at a multiple of `alignment` bytes, and shares its last such block with
    nothing else."""
    block = np.empty(array.nbytes + 2 * alignment, dtype=np.uint8)
    start = -block.ctypes.data % alignment
    placed = block[start : start + array.nbytes].view(array.dtype).reshape(array.shape)
    placed[...] = array
    return placed


def release_free_memory() -> None:
    """glibc keeps what was freed in small pieces, and takes fresh memory for large arrays."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


def keep_freed_memory() -> None:
    """glibc hands the arrays of each training step back to the system, and getting them again
    takes a fifth of the time. This lasts until the process ends."""
    if sys.platform == "linux" and (tune := getattr(ctypes.CDLL(None), "mallopt", None)):
        for setting, size in _MALLOC_THRESHOLDS.items():
            tune(setting, size)


@contextmanager
def long_lived() -> Iterator[None]:
    """Spare the collector its visits to all that exists after the block, until `gc.unfreeze`."""
    thresholds = gc.get_threshold()
    gc.set_threshold(0)  # and not `disable`, which srsly undoes whenever it reads msgpack
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*thresholds)
