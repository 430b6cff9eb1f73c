from .products import Packed

class LstmStack:
    def __init__(
        self, layers: list[list[Packed]], n_inputs: int, kernels: str | None = None
    ) -> None: ...
    @property
    def n_outputs(self) -> int: ...
