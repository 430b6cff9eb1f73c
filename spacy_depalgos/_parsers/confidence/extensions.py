"""Confidence on the Doc: `token._.head_confidence` and `sentence._.tree_confidence`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, Token

from ..._core.settings import register_extension
from ..._docs.conventions import HEAD_CONFIDENCE, TREE_CONFIDENCE
from ..._docs.notes import note_key

# For each token as it was parsed: its length, and its rank as the root of a span that holds it.
_PARSED = "depalgos_parsed_token"
_PREFIXES = [note_key(name, 0)[:2] for name in (HEAD_CONFIDENCE, TREE_CONFIDENCE, _PARSED)]


def confidence_key(character: int) -> Any:
    return note_key(HEAD_CONFIDENCE, character)


def head_confidence(token: Token) -> float | None:
    """A merged token has the head of the root of its words, and so that word's confidence."""
    stored, start, size = token.doc.user_data, token.idx, len(token)
    length, _ = stored.get(note_key(_PARSED, start), (None, 0))
    if length is not None and length >= size:
        return stored.get(confidence_key(start)) if length == size else None
    words = [at for at in range(start, start + size) if confidence_key(at) in stored]
    ranks = [stored.get(note_key(_PARSED, at), (0, None))[1] for at in words]
    if len(words) > 1 and None not in ranks:
        return stored[confidence_key(min(zip(ranks, words))[1])]
    return stored[confidence_key(start)] if words == [start] else None


def _set_head_confidence(token: Token, value: float | None) -> None:
    stored, key = token.doc.user_data, note_key(_PARSED, token.idx)
    stored[confidence_key(token.idx)] = value
    stored[key] = len(token), stored.get(key, (0, None))[1]


def register_confidence() -> None:
    if not Token.has_extension(HEAD_CONFIDENCE):
        Token.set_extension(HEAD_CONFIDENCE, getter=head_confidence, setter=_set_head_confidence)
    register_extension(Span, TREE_CONFIDENCE)


def write_confidence(
    docs: Sequence[Doc],
    bounds: list[int],
    sentence_offsets: np.ndarray,
    tokens: np.ndarray,
    sentences: np.ndarray,
) -> None:
    """Tokens and sentences are counted through all the Docs, which have their trees already."""
    firsts = sentence_offsets.searchsorted(bounds).tolist()
    for doc, start, end, first, last in zip(docs, bounds, bounds[1:], firsts, firsts[1:]):
        if start < end:
            _write_tokens(doc, tokens[start:end].tolist())
        offsets = (sentence_offsets[first : last + 1] - start).tolist()
        for left, right, value in zip(offsets, offsets[1:], sentences[first:last].tolist()):
            doc[left:right]._.set(TREE_CONFIDENCE, value)


def _write_tokens(doc: Doc, tokens: Sequence[float]) -> None:
    values = doc.to_array(["IDX", "LENGTH", "HEAD", "IS_PUNCT", "IS_SPACE"]).astype(np.int64)
    starts, lengths, steps, is_mark, is_space = values.T
    parsed = zip(lengths.tolist(), _ranks(steps, is_mark | is_space).tolist())
    for character, value, note in zip(starts.tolist(), tokens, parsed):
        doc.user_data[confidence_key(character)] = value
        doc.user_data[note_key(_PARSED, character)] = note


def _ranks(steps: np.ndarray, is_minor: np.ndarray) -> np.ndarray:
    """As `Span.root` orders tokens: by depth, with childless punctuation and whitespace last."""
    above, depths = np.arange(len(steps)) + steps, (steps != 0).astype(np.int64)
    is_leaf = np.bincount(above, minlength=len(steps)) == 0
    while depths[above].any():
        above, depths = above[above], depths + depths[above]
    return np.where(is_leaf & (is_minor != 0), len(steps), depths)


def clear_confidence(doc: Any, start: int, end: int) -> None:
    if keys := [key for key in doc.user_data if type(key) is tuple and key[:2] in _PREFIXES]:
        span = doc[start:end]
        first, last = span.start_char, span.end_char
        for key in keys:
            if first <= key[2] < last:
                del doc.user_data[key]
