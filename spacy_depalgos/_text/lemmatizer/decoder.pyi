from collections.abc import Iterable

from .keys import Table
from .rules import Rule

VALUES: tuple[str, ...]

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
