import numpy as np

HEURISTICS: tuple[str, ...]

class Search:
    def __init__(
        self,
        links: np.ndarray,
        contexts: np.ndarray,
        valences: np.ndarray,
        floors: np.ndarray,
        heuristic: str,
        single_root: bool,
    ) -> None: ...
    @property
    def n_nodes(self) -> int: ...
    @property
    def finished(self) -> bool: ...
    def next_tree(self, max_nodes: int) -> tuple[float, list[int]] | None: ...
    def good_trees(self) -> list[tuple[float, list[int]]]: ...
