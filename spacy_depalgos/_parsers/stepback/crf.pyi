import numpy as np

from ..._docs.arrays import Batch
from ..._linear.tables import Tables

PAIR_VALUES: tuple[str, ...]

def infer(
    word_scores: np.ndarray, pair_scores: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]: ...
def predict(
    tables: Tables, name: str, batch: Batch, allowed: np.ndarray, priors: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]: ...
def train(
    tables: Tables,
    name: str,
    batch: Batch,
    allowed: np.ndarray,
    tags: np.ndarray,
    priors: np.ndarray | None = None,
) -> float: ...
