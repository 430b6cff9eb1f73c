import numpy as np

from ..._docs.arrays import Batch

def find_crossing(batch: Batch, heads: np.ndarray, asked: np.ndarray) -> np.ndarray: ...
