import numpy as np

from ..._docs.arrays import Batch

def nearest_heads(batch: Batch) -> np.ndarray: ...
