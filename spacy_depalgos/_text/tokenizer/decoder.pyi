from ..._linear.tables import Tables
from .clues import Clues
from .defaults import Defaults
from .units import Lexicon

VALUES: tuple[str, ...]
WIDTH: int
GAPS: dict[str, int]

class Segmenter:
    def __init__(
        self,
        tables: Tables,
        name: str,
        lexicon: Lexicon,
        defaults: Defaults | None = None,
        clues: Clues | None = None,
    ) -> None: ...
    def learn_run(
        self, run: str, gold: bytes, previous: str, following: str, in_context: bool
    ) -> int: ...
    def learn_tokens(self, tokens: list[str], gold: bytes) -> int: ...
