from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..._docs.layout import Texts
from ..._linear.tables import Tables

COLUMNS: tuple[str, ...]
VALUES: tuple[str, ...]

def read_rows(texts: Texts) -> np.ndarray: ...

class Doubt:
    def __init__(
        self, lemma: str, own: str | None, rivals: tuple[str, ...], keys: tuple[int, ...], form: int
    ) -> None: ...

class LemmaCache:
    def look_up(
        self, rows: np.ndarray, strings: Any, lemmatize: Callable[..., str | Doubt | None]
    ) -> tuple[np.ndarray, list[int], list[tuple[int, Doubt]]]: ...

class Neighbours:
    def __init__(
        self, rows: np.ndarray, lemmas: np.ndarray, spaces: Iterable[int] = ()
    ) -> None: ...
    def cues(self) -> np.ndarray: ...
    def settle(
        self, tables: Tables, cues: frozenset[int], doubts: list[tuple[int, Doubt]]
    ) -> list[tuple[int, str]]: ...
    def learn(
        self, tables: Tables, token: int, doubt: Doubt, gold: str, shows_tag: bool
    ) -> None: ...
