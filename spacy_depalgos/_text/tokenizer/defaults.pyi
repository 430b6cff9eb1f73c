from collections.abc import Iterable, Mapping

import numpy as np

from .units import Lexicon

class Defaults:
    def __init__(self, keys: np.ndarray, verdicts: np.ndarray) -> None: ...
    def to_arrays(self) -> tuple[np.ndarray, np.ndarray]: ...

def check_defaults(
    runs: Mapping[tuple[str, bytes], int], words: Lexicon, abbreviations: Iterable[str]
) -> Defaults: ...
