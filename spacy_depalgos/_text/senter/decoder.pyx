"""Greedy sentence splitting. Each "sentence" of the batch is a whole text."""

from libc.stdint cimport int8_t, uint32_t

from ..._docs.arrays cimport WORD, Batch, Sentence, address, distance_band, mix
from ..._linear.tables cimport Features, Linear, Tables
from .cues cimport CAPITAL, CLASS, LOWER
from .surroundings cimport (
    ECHO,
    ENCLOSED,
    IS_CLOSING,
    IS_LOWER,
    IS_OPENING,
    IS_QUOTE,
    IS_VERB,
    LABEL_ONLY,
    LABEL_SHIFT,
    LOOK,
    N_COLUMNS,
    STOP,
    TITLE,
    TRAITS,
    UNMARKED,
    VERBS,
    WIDTH,
)

SLOTS = ("this", "start")
MARKS = ("space",)
VALUES = ("run",)

# Boundaries are rare, so with a margin of 1 on both sides the model would miss too many.
cdef float BOUNDARY_MARGIN = 1.5
# A treebank of careless text makes the model too ready to cut prose where no mark stands.
cdef float CAUTION = 0.6
cdef int SHORTEST_PROSE = 40  # words in a paragraph

# What the sentence holds so far.
cdef struct Tally:
    int verbs
    int lower_words
    int quotes
    int brackets


def split(Tables tables not None, Batch batch not None, starts, gold=None):
    """Set each 0 in `starts` (int8) to 1 or -1, and return the number that differ from `gold`.

    With `gold` (1, -1, or 0 for unknown), learn on the way, and go on from the gold decision.
    """
    cdef Linear* linear = tables.get("start", batch, 2, 1, 1)
    cdef int8_t* flags = <int8_t*>address(starts, "int8", batch.n_words)
    cdef const int8_t* wanted = NULL
    if gold is not None:
        tables.require_training()
        wanted = <int8_t*>address(gold, "int8", batch.n_words)
    cdef bint has_surroundings = batch.n_columns == N_COLUMNS
    cdef Sentence text
    cdef Features features
    cdef Tally tally = Tally(0, 0, 0, 0)
    cdef int index, word, at, start, errors = 0
    cdef int context[3]
    cdef float score
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, text)
            flags[text.first] = start = 1
            for word in range(2, text.length + 1):
                at = text.first + word - 1
                if has_surroundings:
                    _count_word(text.get(word - 1, TRAITS), word - start, tally)
                    if flags[at] == 0 and wanted == NULL and _plainly_goes_on(text, start, word):
                        flags[at] = -1
                        continue
                    _mark_progress(text, start, word, tally)
                if flags[at] == 0:
                    context[:] = [word, start, distance_band(word - start)]
                    linear.extract(text, context, features)
                    score = linear.score(features)
                    if has_surroundings and wanted == NULL and _is_bare_gap_in_prose(text, word):
                        score -= CAUTION
                    flags[at] = 1 if score > 0 else -1
                    if wanted != NULL and wanted[at] != 0:
                        errors += flags[at] != wanted[at]
                        flags[at] = wanted[at]
                        if score * wanted[at] < (BOUNDARY_MARGIN if wanted[at] == 1 else 1):
                            linear.add(features, 0, wanted[at])
                            tables.step(tables.rate)
                        tables.next_sentence()
                if flags[at] == 1:
                    start = word
    return errors


cdef inline bint _plainly_goes_on(const Sentence& text, int start, int word) noexcept nogil:
    """Two words in lower case, in one line of a writer who uses capitals. Half of all gaps are."""
    return (
        text.get(word, LOOK) == text.get(word - 1, LOOK) == mix(LOWER)
        and text.get(word - 1, CLASS) == mix(LOWER)
        and text.get(start, CLASS) == mix(CAPITAL)
        and not text.get(word, WIDTH)
    )


cdef inline bint _is_bare_gap_in_prose(const Sentence& text, int word) noexcept nogil:
    return (
        text.length >= SHORTEST_PROSE
        and text.get(word, STOP) == text.get(word, UNMARKED) == mix(0)
        and not text.get(word, WIDTH)
    )


cdef inline void _count_word(uint32_t traits, int run, Tally& tally) noexcept nogil:
    if run == 1:
        tally.verbs = tally.lower_words = tally.quotes = tally.brackets = 0
    tally.verbs += traits & IS_VERB != 0
    tally.lower_words += traits & IS_LOWER != 0
    tally.quotes ^= traits & IS_QUOTE != 0
    tally.brackets += <int>(traits & IS_OPENING != 0) - <int>(traits & IS_CLOSING != 0)


cdef inline void _mark_progress(
    Sentence& text, int start, int word, const Tally& tally
) noexcept nogil:
    """Write the marks that depend on where the sentence began."""
    cdef int run = word - start
    text.set(word, VERBS, mix(min(tally.verbs, 2)))
    cdef int title = 12 + min(tally.lower_words, 3) if tally.lower_words else min(run, 12)
    cdef int echo = _likeness(text, start, word) + 3 * _likeness(text, start + 1, word + 1)
    text.set(word, TITLE, mix(title))
    text.set(word, ENCLOSED, mix(tally.quotes + 2 * (tally.brackets > 0)))
    text.set(word, ECHO, mix(echo))
    text.set(word, LABEL_ONLY, mix(run <= <int>(text.get(start, TRAITS) >> LABEL_SHIFT)))


cdef inline int _likeness(const Sentence& text, int one, int other) noexcept nogil:
    if text.get(one, WORD) == text.get(other, WORD):
        return 2
    return text.get(one, LOOK) == text.get(other, LOOK)
