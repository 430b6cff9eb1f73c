import numpy as np

from ..._docs.arrays import Batch
from ..._linear.tables import Tables

SLOTS: tuple[str, ...]
MARKS: tuple[str, ...]
VALUES: tuple[str, ...]

def split(
    tables: Tables, batch: Batch, starts: np.ndarray, gold: np.ndarray | None = None
) -> int: ...
