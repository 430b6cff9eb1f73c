"""One spelling for the characters that only typography tells apart."""

import unicodedata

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


def plain_form(word: str) -> str:
    """The word with composed accents, straight quotes, one kind of dash, and dots for an ellipsis.

    Saved weights depend on this.
    """
    if word.isascii() and word.isalnum():
        return word
    plain = unicodedata.normalize("NFC", word).translate(PLAIN_CHARACTERS) or word
    return _TYPED_MARKS.get(plain, plain)
