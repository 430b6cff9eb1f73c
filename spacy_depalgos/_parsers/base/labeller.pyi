import numpy as np

from .arrays import Batch
from .classes import Classes
from .tables import Tables

SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
MARKS: tuple[str, ...]

def predict(
    tables: Tables,
    batch: Batch,
    heads: np.ndarray,
    classes: Classes,
    roots: int,
    allowed: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]: ...
def train(
    tables: Tables,
    batch: Batch,
    heads: np.ndarray,
    labels: np.ndarray,
    classes: Classes,
    roots: int,
) -> int: ...
