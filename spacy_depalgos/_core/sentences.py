"""A Doc's sentence boundaries, as a list of first tokens."""

from contextlib import suppress

import numpy as np
from spacy.tokens import Doc

from .conventions import SENTENCES_KEY
from .layout import write_attributes


def sentence_starts(doc: Doc) -> list[int]:
    """The first token of each sentence: from the "sentences" spans if they tile the Doc."""
    spans = doc.spans.get(SENTENCES_KEY, ())
    with suppress(IndexError):  # spaCy leaves the spans as they were when it merges tokens.
        starts = [span.start for span in spans]
        if [*starts, len(doc)] == [0, *(span.end for span in spans)]:
            return sorted(set(starts) - {len(doc)})
    is_start = doc.to_array("SENT_START") == 1
    is_start[:1] = True
    return np.flatnonzero(is_start).tolist()


def set_starts(doc: Doc, starts: list[int]) -> None:
    flags = np.full(len(doc), -1, dtype=np.int64)
    flags[starts] = 1
    write_attributes(doc, ["SENT_START"], flags)
