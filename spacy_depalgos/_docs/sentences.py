"""A Doc's sentence boundaries, as a list of first tokens."""

from contextlib import suppress

import numpy as np
from spacy.tokens import Doc

from .attributes import write_attributes
from .conventions import SENTENCES_KEY


def sentence_starts(doc: Doc) -> list[int]:
    """The first token of each sentence: from the "sentences" spans if they tile the Doc."""
    if starts := _starts_of_spans(doc):
        return starts
    is_start = doc.to_array("SENT_START") == 1
    is_start[:1] = True
    return np.flatnonzero(is_start).tolist()


def _starts_of_spans(doc: Doc) -> list[int]:
    spans = doc.spans.get(SENTENCES_KEY, ())
    with suppress(IndexError):  # spaCy leaves the spans as they were when it merges tokens.
        starts = [span.start for span in spans]
        if [*starts, len(doc)] == [0, *(span.end for span in spans)]:
            return sorted(set(starts) - {len(doc)})
    return []


def has_boundaries(doc: Doc, *, complete: bool = False) -> bool:
    """Whether anything marks its sentences; with `complete`, whether no token is left undecided."""
    decided = doc.to_array("SENT_START")[1:] != 0
    is_marked = decided.all() if complete else decided.any()
    return bool(is_marked or _starts_of_spans(doc) or doc.has_annotation("DEP"))


def set_starts(doc: Doc, starts: list[int]) -> None:
    flags = np.full(len(doc), -1, dtype=np.int64)
    flags[starts] = 1
    write_attributes(doc, ["SENT_START"], flags)
