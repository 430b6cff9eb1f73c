import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._linear.tables import Tables

ACTIONS: tuple[str, ...]
SLOTS: tuple[str, ...]
VALUES: tuple[str, ...]
MARKS: tuple[str, ...]

def parse(
    tables: Tables, batch: Batch, k: int, step_back: bool, stacked: bool = False
) -> tuple[Trees, np.ndarray]: ...
def trace(
    tables: Tables, batch: Batch, gold: np.ndarray | None, step_back: bool, stacked: bool
) -> list[tuple[int, int, int, bool, list[float]]]: ...
def train(
    tables: Tables, batch: Batch, heads: np.ndarray, step_back: bool, stacked: bool = False
) -> int: ...
def follow_oracle(
    batch: Batch, heads: np.ndarray, step_back: bool
) -> list[tuple[list[str], int, list[int]]]: ...
