"""One spelling for the characters that only typography tells apart."""

import re
import unicodedata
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


cpdef str composed(str text):
    """The text in NFC. Python alone takes quadratic time to put many accents in order."""
    if _is_composed(text):
        return text
    if len(text) >= 32:
        text = _MANY_MARKS.sub(_in_order, text)
    return unicodedata.normalize("NFC", text)


cdef bint _is_composed(str text) except -1:
    """Whether it has only characters that NFC never changes, of the commonest scripts."""
    cdef Py_UCS4 letter
    for letter in text:
        if not (
            letter < 0x300
            or 0x400 <= letter < 0x483
            or 0x4E00 <= letter < 0xA000
            or 0xAC00 <= letter < 0xD7A4
        ):
            return False
    return True


def _in_order(marks):
    apart = "".join(unicodedata.normalize("NFD", mark) for mark in marks[0])
    runs = groupby(apart, lambda mark: unicodedata.combining(mark) > 0)
    return "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)


cpdef str plain_form(str word):
    """The word with composed accents, straight quotes, one kind of dash, and dots for an ellipsis.

    Saved weights depend on this.
    """
    cdef Py_UCS4 letter
    for letter in word:
        if not letter.isalnum() or letter == "ʼ":
            break
    else:
        if _is_composed(word) or unicodedata.is_normalized("NFC", word):
            return word
    plain = composed(word).translate(PLAIN_CHARACTERS) or word
    return _TYPED_MARKS.get(plain, plain)


def plain_reader(letters):
    """Return `plain_form` for a model that reads some letters as others."""
    return partial(_respelled, _table(tuple(letters.items()))) if letters else plain_form


@lru_cache(maxsize=4)
def _table(letters):
    return str.maketrans(dict(letters))


def _respelled(table, str word):
    return plain_form(word).translate(table) or word
