import numpy as np

from ..._docs.arrays import Batch

MARKS: tuple[str, ...]

def fill_surroundings(
    batch: Batch,
    facts: np.ndarray,
    spaced: np.ndarray,
    opens_line: np.ndarray,
    unmarked: np.ndarray | None = None,
) -> None: ...
