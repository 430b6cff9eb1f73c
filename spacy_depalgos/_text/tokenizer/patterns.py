"""The `token_match` and `infix_finditer` that a user gives the learned tokenizer."""

import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from .decoder import GAPS

_RUN = re.compile(r"\S+")
_CORE = re.compile(r"[^\W_](?:.*[^\W_])?")
# The marks that only infixes cut at. An apostrophe belongs to the classifier, as a suffix would.
_INNER_MARKS = re.compile(r"(?<=[^\W_])[!-&(-/:-@\[-`{-~‐-―]+(?=[^\W_])")
_MOST_AFFIXES = 4
_NONE = bytes([GAPS["none"]])


class Patterns:
    """As in spaCy, both see a run between spaces without the punctuation around it."""

    def __init__(self, saved: dict[str, Any] | None = None) -> None:
        self.functions: dict[str, Callable[[str], Any]] = {}
        for name, (pattern, flags, method) in (saved or {}).items():
            if method not in ("match", "fullmatch", "search", "finditer"):
                raise ValueError(f"its {name} is malformed")
            self.functions[name] = getattr(re.compile(pattern, flags), method)

    def set(self, name: str, function: Any) -> None:
        self.functions.pop(name, None)
        if callable(function):
            self.functions[name] = function
        elif function is not None:
            warnings.warn(f"The tokenizer ignores a `{name}` that is no function.", stacklevel=3)

    def force(self, text: str, gaps: bytearray) -> None:
        """`gaps` has the gap before each character, and one after the last."""
        for name, start, end in self.find(text):
            if name == "INNER":
                gaps[start : end + 1] = _NONE * (end - start + 1)
            else:
                gaps[start:end] = _NONE * (end - start)
                gaps[start] = gaps[end] = GAPS["token"]

    def find(self, text: str) -> Iterator[tuple[str, int, int]]:
        """Each stretch with its kind and its ends. A later one outranks an earlier."""
        infixes = self.functions.get("infix_finditer")
        for run in _RUN.finditer(text) if self.functions else ():
            core = _CORE.search(text, *run.span())
            if whole := self._whole(text, run, core or run):
                yield "TOKEN_MATCH", *whole
            elif infixes and core:
                for marks in _INNER_MARKS.finditer(text, *core.span()):
                    yield "INNER", *marks.span()
                for match in infixes(core[0]):
                    if match.start():
                        yield "INFIX", core.start() + match.start(), core.start() + match.end()

    def _whole(self, text: str, run: re.Match[str], core: re.Match[str]) -> tuple[int, int] | None:
        if matches := self.functions.get("token_match"):
            for start in range(run.start(), core.start() + 1)[: _MOST_AFFIXES + 1]:
                for end in range(run.end(), core.end() - 1, -1)[: _MOST_AFFIXES + 1]:
                    if matches(text[start:end]):
                        return start, end
        return None

    def to_dict(self) -> dict[str, Any]:
        saved = {}
        for name, function in self.functions.items():
            pattern = getattr(function, "__self__", None)
            if isinstance(pattern, re.Pattern):
                saved[name] = pattern.pattern, pattern.flags, function.__name__
            else:
                warnings.warn(
                    f"The tokenizer's `{name}` is not saved, because it is no method of a "
                    "compiled regular expression. Set it again after loading.",
                    stacklevel=1,
                )
        return saved
