"""One spelling for the characters that only typography tells apart."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import groupby

_VARIANTS = {
    "'": "‘’‚‛ʼ′‹›`´＇",
    '"': "“”„‟″«»＂",
    "-": "‐‑‒–—―",
    "...": "…",
    " ": "\u00a0\u202f\u2009",
    "": "\u00ad",
}
PLAIN_CHARACTERS = {ord(variant): plain for plain, some in _VARIANTS.items() for variant in some}
_TYPED_MARKS = {"--": "-", "---": "-", "''": '"'}
_MANY_MARKS = re.compile(r"[^\w\0-\u02ff]{32,}")


def composed(text: str) -> str:
    """The text in NFC. Python alone takes quadratic time to put many accents in order."""
    if len(text) >= 32 and not text.isascii():
        text = _MANY_MARKS.sub(_in_order, text)
    return unicodedata.normalize("NFC", text)


def _in_order(marks: re.Match[str]) -> str:
    apart = "".join(unicodedata.normalize("NFD", mark) for mark in marks[0])
    runs = groupby(apart, lambda mark: unicodedata.combining(mark) > 0)
    return "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)


def plain_form(word: str) -> str:
    """The word with composed accents, straight quotes, one kind of dash, and dots for an ellipsis.

    Saved weights depend on this.
    """
    if word.isalnum() and (
        word.isascii() or ("ʼ" not in word and unicodedata.is_normalized("NFC", word))
    ):
        return word
    plain = composed(word).translate(PLAIN_CHARACTERS) or word
    return _TYPED_MARKS.get(plain, plain)


def plain_reader(letters: Mapping[str, str]) -> Callable[[str], str]:
    """Return `plain_form` for a model that reads some letters as others."""
    return partial(_respelled, _table(tuple(letters.items()))) if letters else plain_form


@lru_cache(maxsize=4)
def _table(letters: tuple[tuple[str, str], ...]) -> dict[int, str]:
    return str.maketrans(dict(letters))


def _respelled(table: dict[int, str], word: str) -> str:
    return plain_form(word).translate(table) or word
