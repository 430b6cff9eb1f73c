import numpy as np

from ..._docs.arrays import Batch

def best_spans(
    batch: Batch, scores: np.ndarray, taken: np.ndarray
) -> tuple[np.ndarray, np.ndarray]: ...
def span_loss(
    batch: Batch, marks: np.ndarray, types: np.ndarray, scores: np.ndarray
) -> tuple[float, np.ndarray]: ...
