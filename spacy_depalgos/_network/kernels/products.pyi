import numpy as np

KERNELS: tuple[str, ...]

class Packed:
    n_inputs: int
    n_outputs: int
    def __init__(
        self, weights: np.ndarray, bias: np.ndarray | None = None, precision: int = 16
    ) -> None: ...
    def __call__(self, inputs: np.ndarray, kernels: str | None = None) -> np.ndarray: ...

class PackedInBlocks:
    def __init__(
        self, weights: np.ndarray, bias: np.ndarray, means: np.ndarray, spreads: np.ndarray
    ) -> None: ...
    def __call__(self, inputs: np.ndarray, kernels: str | None = None) -> np.ndarray: ...
