from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

def spelling_keys(
    forms: Sequence[str], affix_length: int, read: Callable[[str], str]
) -> np.ndarray: ...

class FormVectors:
    def __init__(
        self,
        keys: np.ndarray,
        table: np.ndarray,
        strengths: np.ndarray,
        affix_length: int,
        read: Callable[[str], str],
    ) -> None: ...
    def __call__(self, forms: np.ndarray, strings: Any) -> tuple[np.ndarray, np.ndarray]: ...
