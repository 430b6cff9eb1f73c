"""Values kept in `user_data` for single words, by character offset.

A note is keyed as a token extension's value is, so spaCy shifts it in `Span.as_doc` and
`Doc.from_docs`. Merging tokens moves no character.
"""

from typing import Any

import numpy as np
from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc

_EXTENSION = "._."


def note_key(name: str, character: int) -> Any:
    return _EXTENSION, name, character, None


def read_notes(doc: Doc, name: str) -> list[tuple[int, Any]]:
    """(character, value), in order. `Span.as_doc` also copies the notes from outside its span."""
    stored: Any = doc.user_data
    keys = [
        key
        for key in stored
        if type(key) is tuple and name in key and key[:2] == (_EXTENSION, name)
    ]
    return [(key[2], stored[key]) for key in sorted(keys)] if keys else []


def tokens_at(doc: Doc, characters: list[int]) -> list[int]:
    """The token that holds each character, or -1."""
    if not len(doc):
        return [-1] * len(characters)
    starts, lengths = doc.to_array([IDX, LENGTH]).astype(np.int64).T
    tokens = starts.searchsorted(characters, side="right") - 1
    return np.where(characters < (starts + lengths)[tokens], tokens, -1).tolist()


def drop_notes(doc: Doc, name: str) -> None:
    for character, _ in read_notes(doc, name):
        del doc.user_data[note_key(name, character)]
