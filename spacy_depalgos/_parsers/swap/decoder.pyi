import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._linear.tables import Tables

def parse(
    tables: Tables, batch: Batch, k: int, beam_width: int, swapping: bool
) -> tuple[Trees, np.ndarray]: ...
def train(
    tables: Tables,
    batch: Batch,
    heads: np.ndarray,
    beam_width: int,
    swapping: bool,
    lazy: bool,
    early: bool = False,
) -> int: ...
