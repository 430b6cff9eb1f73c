from collections.abc import Iterable

import numpy as np

from ..._linear.tables import Tables
from .rules import Rule

VALUES: tuple[str, ...]
ANY_CLASS: int
FREQUENCY_MASK: int
MAX_LISTED_LEMMAS: int
RULE_SHIFT: int
SEED_STEP: int

def text_key(text: str, seed: int = 0) -> int: ...
def recase(form: str, case: int) -> str: ...

class Table:
    def __init__(
        self, keys: np.ndarray | None = None, values: np.ndarray | None = None
    ) -> None: ...
    def __len__(self) -> int: ...
    def to_arrays(self) -> tuple[np.ndarray, np.ndarray]: ...
    def is_below(self, limit: int) -> bool: ...
    def get(self, key: int, default: int = -1) -> int: ...
    def set(self, key: int, value: int) -> None: ...

class Chooser:
    def __init__(
        self,
        rules: list[Rule],
        general: Iterable[int],
        parts: Iterable[int],
        forms: Table,
        lemmas: Table,
        words: Table,
        listed: Table,
    ) -> None: ...
    def look_up(self, form: str, *seeds: int) -> str | None: ...
    def only_listed(self, lower: str, word_class: int) -> str | None: ...
    def choose(
        self,
        tables: Tables,
        form: str,
        pos: int,
        tag: int,
        word_class: int,
        opening: bool,
        takes_hints: bool,
        is_uninflected: bool,
        gold: str | None = None,
        gold_pos: int = 0,
    ) -> str: ...
