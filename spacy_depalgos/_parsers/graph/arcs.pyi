import numpy as np

from ..._docs.arrays import Batch
from ..._linear.tables import Tables

PRUNER_SLOTS: tuple[str, ...]
ARC_SLOTS: tuple[str, ...]
BETWEEN_SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]

def score_arcs(
    tables: Tables, batch: Batch, threshold: float, projective: bool
) -> list[tuple[np.ndarray, np.ndarray]]: ...
