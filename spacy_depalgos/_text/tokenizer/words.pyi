import numpy as np
from spacy.strings import StringStore

from .decoder import Segmenter
from .multiwords import MultiwordEdits, MultiwordForms
from .units import Lexicon

class RunCache: ...

class Words:
    words: list[str]
    spaces: list[bool]
    multiwords: list[tuple[int, int, tuple[str, ...]]]
    def __init__(
        self,
        text: str,
        forced: bytes | None,
        segmenter: Segmenter,
        ambiguous: Lexicon,
        forms: MultiwordEdits | MultiwordForms,
        cache: RunCache,
    ) -> None: ...
    def __len__(self) -> int: ...
    def respell(self, text: str) -> None: ...
    def join(self, joiner: Segmenter | None) -> None: ...

class WordKeys:
    def __init__(self, strings: StringStore) -> None: ...
    def read(self, texts: list[Words]) -> np.ndarray: ...
