from collections.abc import Iterable, Sequence

import numpy as np

from ..._docs.arrays import Batch

class Grammar:
    def __init__(
        self,
        label_of_class: Sequence[int],
        siblings: np.ndarray,
        children: np.ndarray,
        sides: np.ndarray,
        tags: np.ndarray,
        projective: np.ndarray,
        rows: dict[tuple[int, int | None], int],
    ) -> None: ...

class Repair:
    heads: np.ndarray
    classes: np.ndarray
    def __init__(
        self,
        grammar: Grammar,
        batch: Batch,
        heads: np.ndarray,
        classes: np.ndarray,
        tags: np.ndarray,
        morphs: np.ndarray,
        pinned: np.ndarray | None,
    ) -> None: ...
    def check(self, firm: np.ndarray | None = None) -> tuple[list[int], list[int]]: ...
    def relabel(self, scores: np.ndarray, retaggable: Iterable[int], retag_cost: float) -> None: ...
