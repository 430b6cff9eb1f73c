"""Confidence on the Doc: `token._.head_confidence` and `sentence._.tree_confidence`."""

from collections.abc import Sequence
from typing import Any

from spacy.tokens import Doc

from ..._core.conventions import HEAD_CONFIDENCE, TREE_CONFIDENCE


def confidence_key(character: int) -> Any:
    """Where in `user_data` spaCy keeps the value of the token there; `token._` is far slower."""
    return "._.", HEAD_CONFIDENCE, character, None


def write_confidence(
    doc: Doc, tokens: Sequence[float], sentence_offsets: Sequence[int], sentences: Sequence[float]
) -> None:
    doc.user_data.update(zip(map(confidence_key, doc.to_array("IDX").tolist()), tokens))
    for start, end, value in zip(sentence_offsets, sentence_offsets[1:], sentences):
        doc[start:end]._.set(TREE_CONFIDENCE, value)


def clear_confidence(doc: Doc, start: int, end: int) -> None:
    span = doc[start:end]
    stale = [
        key
        for key in doc.user_data
        if isinstance(key, tuple)
        and key[:2] in (("._.", HEAD_CONFIDENCE), ("._.", TREE_CONFIDENCE))
        and span.start_char <= key[2] < span.end_char
    ]
    for key in stale:
        del doc.user_data[key]
