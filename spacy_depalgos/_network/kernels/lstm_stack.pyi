import numpy as np

from ..._docs.arrays import Batch
from .products import Packed

class LstmStack:
    def __init__(
        self, layers: list[list[Packed]], n_inputs: int, kernels: str | None = None
    ) -> None: ...
    @property
    def n_outputs(self) -> int: ...
    def __call__(
        self, batch: Batch, vectors: np.ndarray, types: np.ndarray | None = None
    ) -> np.ndarray: ...
