import numpy as np

from ..._docs.arrays import Batch

def best_spans(
    batch: Batch, scores: np.ndarray, taken: np.ndarray
) -> tuple[np.ndarray, np.ndarray]: ...
def entity_rows(
    batch: Batch | None,
    scores: np.ndarray | None,
    words: np.ndarray,
    keys: np.ndarray,
    given_marks: np.ndarray,
    given_types: np.ndarray,
) -> np.ndarray: ...
def span_loss(
    batch: Batch, marks: np.ndarray, allowed: np.ndarray, scores: np.ndarray
) -> tuple[float, np.ndarray]: ...
def forbid_going_on(scores: np.ndarray, words: np.ndarray) -> np.ndarray: ...
def span_probabilities(batch: Batch, scores: np.ndarray, taken: np.ndarray) -> np.ndarray: ...
