"""Greedy sentence splitting. Each "sentence" of the batch is a whole text."""

from libc.stdint cimport int8_t

from ..._core.arrays cimport Batch, Sentence, address, distance_band
from ..._linear.tables cimport Features, Linear, Tables

SLOTS = ("this", "start")
MARKS = ("space",)
VALUES = ("run",)


def split(Tables tables not None, Batch batch not None, starts, gold=None):
    """Set each 0 in `starts` (int8) to 1 or -1, and return the number that differ from `gold`.

    With `gold` (1, -1, or 0 for unknown), learn on the way.
    """
    cdef Linear* linear = tables.get("start", batch, 2, 1, 1)
    cdef int8_t* flags = <int8_t*>address(starts, "int8", batch.n_words)
    cdef const int8_t* wanted = NULL
    if gold is not None:
        tables.require_training()
        wanted = <int8_t*>address(gold, "int8", batch.n_words)
    cdef Sentence text
    cdef Features features
    cdef int index, word, at, start, errors = 0
    cdef int context[3]
    cdef float score
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, text)
            flags[text.first] = start = 1
            for word in range(2, text.length + 1):
                at = text.first + word - 1
                if flags[at] == 0:
                    context[:] = [word, start, distance_band(word - start)]
                    linear.extract(text, context, features)
                    score = linear.score(features)
                    flags[at] = 1 if score > 0 else -1
                    if wanted != NULL and wanted[at] != 0:
                        errors += flags[at] != wanted[at]
                        if score * wanted[at] < 1:
                            linear.add(features, 0, wanted[at])
                            tables.step(tables.rate)
                        tables.next_sentence()
                if flags[at] == 1:
                    start = word
    return errors
