import numpy as np

from .arrays import Batch
from .tables import Tables

SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
MARKS: tuple[str, ...]

def split(
    tables: Tables, batch: Batch, starts: np.ndarray, gold: np.ndarray | None = None
) -> int: ...
