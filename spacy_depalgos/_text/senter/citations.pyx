"""Citation marks after the end of a sentence, such as "[3]", which belong to that sentence."""

from libc.stdint cimport int8_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport address
from .cues cimport (
    BULLET,
    CITING,
    COMMA,
    DOTTED,
    ELLIPSIS,
    FULL_STOP,
    LOWER,
    N_FACTS,
    NUMBER,
    RAISED_NUMBER,
    SQUARE_CLOSING,
    SQUARE_OPENING,
    TERMINAL,
    Facts,
    closes,
    is_capital,
)

import numpy as np

cdef enum:
    LONGEST_CITATION = 9  # words between the brackets
    LONGEST_NOTE = 3  # the same, if they are not numbers, as in "[citation needed]"


def find_citations(facts, spaced, opens_line, starts):
    """For each word, whether it is part of one; None if none is.

    The arguments are those of `fill_cues`, and `starts` (int8) has 1 for each known start.
    """
    cdef int count = len(spaced)
    cdef const Facts* known = <Facts*>address(facts, "uint32", N_FACTS * <Py_ssize_t>count)
    cdef const char* space = <char*>address(spaced, "bool", count)
    cdef const char* lines = <char*>address(opens_line, "bool", count)
    cdef const int8_t* flags = <int8_t*>address(starts, "int8", count)
    cdef vector[char] opens = vector[char](count)
    cdef int word, end
    for word in range(count):
        opens[word] = lines[word] or flags[word] == 1
    cdef bint ended = False
    cdef char* cited = NULL
    found, word = None, 1
    while word < count:
        if not closes(known, space, word - 1):
            ended = known[word - 1].kind in (FULL_STOP, TERMINAL, ELLIPSIS)
            ended |= known[word - 1].kind > DOTTED
        while ended and word < count:
            end = _citation_end(known, space, opens.data(), word, count)
            if end == word:
                break
            if found is None:
                found = np.zeros(count, dtype=bool)
                cited = <char*>address(found, "bool", count)
            while word < end:
                cited[word] = True
                word += 1
        word += 1
    return found


cdef int _citation_end(
    const Facts* facts, const char* spaced, const char* opens, int word, int count
) noexcept:
    """The end of the citation that begins at `word`, or `word` itself."""
    if opens[word]:
        return word
    if facts[word].look == RAISED_NUMBER:
        return word + (not spaced[word - 1])
    cdef bint is_open = facts[word - 1].look == CITING
    if not is_open and facts[word].kind == NUMBER:
        return word + _was_raised(facts, spaced, word, count)
    if not is_open and facts[word].look != SQUARE_OPENING:
        return word
    cdef int at, first = word + (not is_open)
    cdef bint numbers = True
    for at in range(first, min(first + LONGEST_CITATION + 1, count)):
        if opens[at]:
            break
        if facts[at].look == SQUARE_CLOSING:
            if is_open or not spaced[word - 1]:
                return at + 1 if numbers or at - first <= LONGEST_NOTE else word
            # After a space it may be the subject of the next sentence.
            numbers &= at > first and (at + 1 == count or facts[at + 1].kind != LOWER)
            return at + 1 if numbers else word
        numbers &= facts[at].kind in (NUMBER, COMMA, BULLET)
    return word


cdef inline bint _was_raised(const Facts* facts, const char* spaced, int word, int count) noexcept:
    """Whether a number is a note's, as in "ended.7 Then". A short word may be an abbreviation."""
    if word < 2 or spaced[word - 1] or facts[word - 2].kind != LOWER or facts[word - 2].length < 4:
        return False
    return word + 1 == count or is_capital(facts[word + 1].kind)
