from ..._linear.tables import Tables
from .decoder import Chooser
from .keys import Table

UNTAGGED: int
COMMON_FORM: int
ANY_TAG: int

def word_class(pos: int) -> int: ...

class KnownWords:
    _forms: Table
    _lemmas: Table
    _words: Table
    _listed: Table
    _chooser: Chooser
    _base_tags: set[int]
    backs_off: bool
    def _is_ordinary(self, form: str) -> bool: ...
    def _is_entered(self, text: str) -> bool: ...
    def is_word(self, text: str) -> bool: ...
    def frequency(self, text: str) -> int: ...
    def is_lemma(self, text: str, pos: int) -> bool: ...
    def only_listed(self, form: str, pos: int) -> str | None: ...
    def last_part(self, form: str) -> int: ...
    def look_up(self, form: str, pos: int, tag: int) -> str | None: ...
    def choose(
        self,
        tables: Tables,
        form: str,
        pos: int,
        tag: int,
        opening: bool,
        gold: str | None = None,
        gold_pos: int = 0,
    ) -> str: ...
