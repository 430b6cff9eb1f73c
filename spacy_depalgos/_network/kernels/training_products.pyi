import numpy as np

class Rounded:
    n_inputs: int
    n_outputs: int
    def __init__(
        self, weights: np.ndarray, bias: np.ndarray | None = None, kernels: str | None = None
    ) -> None: ...
    def __call__(self, inputs: np.ndarray) -> np.ndarray: ...

def transposed_products(
    lefts: list[np.ndarray], right: np.ndarray, kernels: str | None = None
) -> list[np.ndarray]: ...
