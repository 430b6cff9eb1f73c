"""The way back from passages and words to the input's own characters.

A passage differs from its input in whitespace and in normal form. Neither changes how many other
characters a text has once it is decomposed, so counting those leads from one to the other.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple
from unicodedata import normalize

from .passages import Passage

# What the readers take for whitespace. They also drop a byte-order mark that opens a line.
_GAP = re.compile(r"(?:[\s\0]|(?<=[\r\n])\ufeff)*")
_GAPS = re.compile(r"(?<=[\r\n])\ufeff|[\s\0]")


class Original(NamedTuple):
    """A passage as the input has it. Those of one file or record add up to all its text."""

    start: int  # of `text`, in characters
    before: str  # whitespace; only the first has any
    text: str
    after: str
    is_last: bool


def without_gaps(text: str) -> str:
    return _GAPS.sub("", text)


class Cursor:
    """Steps through a text by the tidied words that were made of it."""

    def __init__(self, text: str = "") -> None:
        self.text, self.at = text, 0
        # The normal form of a few characters is two, and a word may end between those.
        self._ahead = 0

    @property
    def is_at_end(self) -> bool:
        return self.at == len(self.text) and not self._ahead

    def skip_gap(self) -> str:
        if self._ahead:
            return ""
        gap = _GAP.match(self.text, self.at)
        assert gap is not None
        self.at = gap.end()
        return gap[0]

    def take(self, tidy: str) -> str:
        """Move past the characters that became `tidy`, and return them."""
        start = self.at
        if not self._ahead and self.text.startswith(tidy, start):
            self.at += len(tidy)
        elif len(words := tidy.split()) > 1:
            for word in words:
                self.skip_gap()
                self.take(word)
        else:
            self._count_off(len(normalize("NFD", tidy)))
        return self.text[start : self.at]

    def _count_off(self, wanted: int) -> None:
        found, self._ahead = self._ahead, 0
        while found < wanted and self.at < len(self.text):
            if not self.skip_gap():
                found += len(normalize("NFD", self.text[self.at]))
                self.at += 1
        self._ahead = max(0, found - wanted)


class Recorder:
    """Holds a text from when it is read until its passages have been made."""

    def __init__(self, text: str = "") -> None:
        self._unread, self._is_on = [text], True

    def add(self, text: str) -> None:
        if self._is_on:
            self._unread.append(text)

    def stop(self) -> None:
        self._unread, self._is_on = [], False

    def pair(self, passages: Iterable[Passage]) -> Iterator[tuple[Passage, Original]]:
        cursor, dropped = Cursor(), 0
        waiting: tuple[Passage, int, str, str] | None = None
        for passage in chain(passages, [None]):
            if self._unread:
                dropped += cursor.at
                cursor = Cursor("".join([cursor.text[cursor.at :], *self._unread]))
                self._unread.clear()
            gap = cursor.skip_gap()
            if waiting:
                yield waiting[0], Original(*waiting[1:], gap, passage is None)
            if passage:
                start = dropped + cursor.at
                waiting = passage, start, "" if waiting else gap, cursor.take(passage.text)
