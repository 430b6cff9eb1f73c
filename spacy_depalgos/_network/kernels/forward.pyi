from typing import Any

import numpy as np

from ..._docs.arrays import Batch
from ..._linear.classes import Classes
from .lstm_stack import LstmStack
from .tree_scorer import TreeScorer
from .word_scorer import WordScorer

class Forward:
    def __init__(
        self, lower: LstmStack, batch: Batch, vectors: np.ndarray, types: np.ndarray, n_threads: int
    ) -> None: ...

class Job:
    def __init__(self, forward: Forward) -> None: ...
    def add_head(self, scorer: WordScorer, classes: Classes | None) -> np.ndarray: ...
    def add_trees(self, upper: LstmStack, trees: TreeScorer, guesses: bool) -> Any: ...
    def __call__(self) -> None: ...
