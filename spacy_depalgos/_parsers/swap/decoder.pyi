import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._linear.tables import Tables

def parse(
    tables: Tables, batch: Batch, k: int, beam_width: int, swapping: bool, stacked: bool = False
) -> tuple[Trees, np.ndarray]: ...
def trace(
    tables: Tables,
    batch: Batch,
    gold: np.ndarray | None,
    width: int,
    swapping: bool,
    lazy: bool,
    stacked: bool,
) -> list[tuple[int, list[float]]]: ...
def train(
    tables: Tables,
    batch: Batch,
    heads: np.ndarray,
    beam_width: int,
    swapping: bool,
    lazy: bool,
    early: bool = False,
    stacked: bool = False,
) -> int: ...
