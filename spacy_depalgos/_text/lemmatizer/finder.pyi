from collections.abc import Callable, Mapping
from typing import Any

from ..._linear.tables import Tables
from .endings import Endings
from .known_words import KnownWords
from .spelling import Spelling
from .tokens import Doubt

class Rivals:
    _rivals: dict[tuple[str, int], tuple[str, ...]]
    _keys: dict[tuple[str, int], tuple[int, ...]]
    _cues: frozenset[int]
    def doubt(self, lexicon: KnownWords, form: str, pos: int, lemma: str) -> Doubt | None: ...

class LemmaFinder:
    def __init__(
        self,
        lexicon: KnownWords,
        rivals: Rivals | None,
        spelling: Spelling,
        endings: Endings,
        read: Callable[[str], str],
        letters: Mapping[str, str],
        keeps_typography: bool,
    ) -> None: ...
    def __call__(
        self, tables: Tables, strings: Any, orth: int, keys: tuple[int, int, int], opening: bool
    ) -> str | Doubt | None: ...
