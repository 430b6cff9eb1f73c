"""Confidence on the Doc: `token._.head_confidence` and `sentence._.tree_confidence`."""

from collections.abc import Sequence
from typing import Any

from spacy.tokens import Doc, Span, Token

_HEAD, _TREE = "head_confidence", "tree_confidence"

for _owner, _name in ((Token, _HEAD), (Span, _TREE)):
    if not _owner.has_extension(_name):
        _owner.set_extension(_name, default=None)


def confidence_key(character: int) -> Any:
    """Where in `user_data` spaCy keeps the value of the token there; `token._` is far slower."""
    return "._.", _HEAD, character, None


def write_confidence(
    doc: Doc, tokens: Sequence[float], sentence_offsets: Sequence[int], sentences: Sequence[float]
) -> None:
    doc.user_data.update(zip(map(confidence_key, doc.to_array("IDX").tolist()), tokens))
    for start, end, value in zip(sentence_offsets, sentence_offsets[1:], sentences):
        doc[start:end]._.set(_TREE, value)


def clear_confidence(doc: Doc, start: int, end: int) -> None:
    span = doc[start:end]
    stale = [
        key
        for key in doc.user_data
        if isinstance(key, tuple)
        and key[:2] in (("._.", _HEAD), ("._.", _TREE))
        and span.start_char <= key[2] < span.end_char
    ]
    for key in stale:
        del doc.user_data[key]
