"""What a saved table keeps of AdaGrad's sums, so that training resumes at each weight's own rate.

Without them, the weights of common features, which had all but stopped moving, would move most.
"""

import zlib
from typing import Any

import numpy as np

# Only a sum's power of four is kept, from 64 up. Most cells stay below that, so they pack well.
_LEVELS = 16 * 4.0 ** np.arange(1, 9, dtype=np.float32)
_SUM_AT_LEVEL = np.append(30, 2 * _LEVELS).astype(np.float32)


def pack_sums(squares: np.ndarray) -> Any:
    levels = np.zeros(len(squares), dtype=np.uint8)
    busy = np.flatnonzero(squares >= _LEVELS[0])
    levels[busy] = np.searchsorted(_LEVELS, squares[busy], side="right")
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    return np.frombuffer(compressor.compress(levels.data) + compressor.flush(), dtype=np.uint8)


def restore_sums(packed: np.ndarray | None, weights: np.ndarray) -> np.ndarray:
    """Where nothing was kept, as in format 1, a large weight is taken to have had many steps."""
    try:
        data = b"" if packed is None else zlib.decompressobj().decompress(packed.data, len(weights))
    except zlib.error as error:
        raise ValueError(f"A saved table's record of its training is damaged: {error}") from None
    levels = np.frombuffer(data.ljust(len(weights), b"\0"), dtype=np.uint8)
    if not levels.any():
        return _SUM_AT_LEVEL[0] * (1 + weights**2 / np.mean(weights**2))
    return _SUM_AT_LEVEL.take(levels, mode="clip")
