"""Named entities in the MISC column: NE=B-ORG on an entity's first word, NE=I-ORG on the others."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from .._docs.conventions import BEGINS, INSIDE, OUTSIDE
from ._misc import escape, unescape
from .sentence import EMPTY, Row, Sentence

# `spacy convert` reads the key that is written here. The others are those of Stanza and of NorNE.
_KEY = "NE"
_MARK = re.compile(r"(?:NE|NER|ner|name)=(?:O|([BILUES])-([^|\t\n]+))")
_MARK_IN_LINE = re.compile(rf"[\t |]{_MARK.pattern}(?![^|\s])")
_OPENING, _CLOSING = "BUS", "LUES"


def entity_entry(iob: int, label: str) -> str:
    """The entry of MISC for a word, which is empty outside entities."""
    if iob not in (INSIDE, BEGINS) or not label:
        return ""
    return f"{_KEY}={'B' if iob == BEGINS else 'I'}-{escape(label)}"


def with_entity_of(word: Row, model: Row | None) -> Row:
    """The word with the mark of the `model` in the place of any that it had."""
    if word.misc == EMPTY and (model is None or model.misc == EMPTY):
        return word
    marks = filter(_MARK.fullmatch, model.misc.split("|") if model else ())
    kept = [e for e in word.misc.split("|") if e != EMPTY and not _MARK.fullmatch(e)]
    return word._replace(misc="|".join([*marks, *kept]) or EMPTY)


def iob_of_words(iob: np.ndarray, is_word: np.ndarray) -> np.ndarray:
    """ENT_IOB without the other tokens, with one of which an entity may have begun."""
    entity, kept = np.cumsum(iob == BEGINS)[is_word], iob[is_word]
    kept[(kept == INSIDE) & (np.diff(entity, prepend=0) > 0)] = BEGINS
    return kept


def marks_entities(lines: Iterable[str]) -> bool:
    """Whether any row among these lines of a treebank has a mark."""
    return any(
        "=" in line and line.lstrip()[0] != "#" and _MARK_IN_LINE.search(line) for line in lines
    )


def read_entities(sentences: Sequence[Sentence]) -> tuple[list[int], list[str]] | None:
    """Each word's ENT_IOB and type, from marks in IOB, BILOU or BIOES; None if there are none."""
    marks = [mark for sentence in sentences for mark in _word_marks(sentence)]
    if not any(marks):
        return None
    iob, labels, open_label = [], [], ""
    for mark in marks:
        position, label = mark or ("O", "")
        goes_on = label == open_label and position not in _OPENING
        iob.append(OUTSIDE if not label else INSIDE if goes_on else BEGINS)
        labels.append(label)
        open_label = "" if position in _CLOSING else label
    return iob, labels


def _word_marks(sentence: Sentence) -> list[tuple[str, str] | None]:
    marks = [_read_mark(word.misc) for word in sentence.words]
    for row, start, end in sentence.tokens if len(marks) < len(sentence.rows) else ():
        # Stanza marks a multiword token and not its words.
        if end - start > 1 and not any(marks[start:end]) and (mark := _read_mark(row.misc)):
            position, label = mark
            marks[start:end] = [("I", label)] * (end - start)
            if position in _OPENING:
                marks[start] = "B", label
            if position in _CLOSING:
                marks[end - 1] = "L", label
    return marks


@lru_cache(maxsize=1024)
def _read_mark(misc: str) -> tuple[str, str] | None:
    for entry in misc.split("|"):
        if match := _MARK.fullmatch(entry):
            return (match[1], unescape(match[2])) if match[1] else ("O", "")
    return None
