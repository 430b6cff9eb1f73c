import numpy as np
from spacy.strings import StringStore

COLUMNS: tuple[str, ...]

def fill_spelling(
    words: np.ndarray, keys: np.ndarray, strings: StringStore, plain: bool = False
) -> None: ...
