import numpy as np

from ..._docs.arrays import Batch

def lift(batch: Batch, heads: np.ndarray) -> np.ndarray: ...
def restore(
    batch: Batch, heads: np.ndarray, relations: np.ndarray, targets: np.ndarray
) -> np.ndarray: ...
def restore_by_scores(
    batch: Batch, heads: np.ndarray, margin: float, pinned: np.ndarray | None = None
) -> np.ndarray: ...
