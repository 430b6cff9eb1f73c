from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch
from ..._linear.classes import Classes
from ..._linear.tables import Tables

SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
MARKS: tuple[str, ...]

class Lexicon:
    def __init__(self, entries: np.ndarray, coarse: Sequence[int]) -> None: ...

def tag(
    tables: Tables,
    batch: Batch,
    classes: Classes,
    lexicon: Lexicon,
    gold: np.ndarray | None = None,
    masks: np.ndarray | None = None,
) -> np.ndarray: ...
