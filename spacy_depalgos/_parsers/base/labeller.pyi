import numpy as np

from ..._docs.arrays import Batch
from ..._linear.classes import Classes
from ..._linear.tables import Tables
from ..trees.labelling import Labelling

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
    bias: np.ndarray | None = None,
    rows: np.ndarray | None = None,
    settled: float = ...,
) -> tuple[np.ndarray, np.ndarray]: ...
def score_classes(classes: Classes, rows: np.ndarray) -> np.ndarray: ...
def choose(
    scores: np.ndarray, heads: np.ndarray, roots: int, allowed: np.ndarray | None, most: float
) -> Labelling: ...
def train(
    tables: Tables,
    batch: Batch,
    heads: np.ndarray,
    labels: np.ndarray,
    classes: Classes,
    roots: int,
) -> int: ...
