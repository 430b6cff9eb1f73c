import numpy as np

from ..._docs.arrays import Batch

def derive(
    batch: Batch, heads: np.ndarray, swapping: bool, lazy: bool
) -> tuple[np.ndarray, np.ndarray]: ...
