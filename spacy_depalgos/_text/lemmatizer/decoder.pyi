from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..._linear.tables import Tables
from .rules import Rule

VALUES: tuple[str, ...]

def text_key(text: str, seed: int = 0) -> int: ...

class Table:
    def __init__(
        self, keys: np.ndarray | None = None, values: np.ndarray | None = None
    ) -> None: ...
    def to_arrays(self) -> tuple[np.ndarray, np.ndarray]: ...
    def get(self, key: int, default: int = -1) -> int: ...
    def set(self, key: int, value: int) -> None: ...
    def find_words(self, tries: Iterable[tuple[str, int]]) -> list[tuple[str, int]]: ...

class Chooser:
    def __init__(self, rules: Iterable[Rule], lemmas: Table) -> None: ...
    def choose(
        self, tables: Tables, form: str, pos: int, tag: int, gold: str | None = None
    ) -> int: ...

class LemmaCache:
    def look_up(
        self, rows: np.ndarray, strings: Any, lemmatize: Callable[..., str | None]
    ) -> np.ndarray: ...
