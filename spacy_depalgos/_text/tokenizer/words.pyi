from typing import Any

from .decoder import Segmenter
from .multiwords import MultiwordForms
from .units import Lexicon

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
        forms: MultiwordForms,
        cache: dict[Any, Any],
    ) -> None: ...
    def join(self, joiner: Segmenter | None) -> None: ...
