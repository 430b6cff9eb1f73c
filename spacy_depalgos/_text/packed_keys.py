"""Arrays of numbers with a row for each of their bytes, which compress to half the size."""

import numpy as np


def split_bytes(numbers: np.ndarray) -> np.ndarray:
    size = (int(numbers.max(initial=1)).bit_length() + 7) // 8
    return numbers.astype("<u4").view(np.uint8).reshape(-1, 4).T[:size].copy()


def join_bytes(rows: np.ndarray) -> np.ndarray:
    joined = np.zeros((rows.shape[1], 4), dtype=np.uint8)
    joined[:, : len(rows)] = rows.T
    return joined.view("<u4").ravel()


def pack_keys(keys: np.ndarray) -> np.ndarray:
    """The steps between sorted keys."""
    return split_bytes(np.diff(keys.astype(np.int64), prepend=0))


def unpack_keys(rows: np.ndarray) -> np.ndarray:
    return np.cumsum(join_bytes(rows), dtype=np.uint32)
