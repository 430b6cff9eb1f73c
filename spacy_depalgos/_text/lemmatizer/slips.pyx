"""Slips of the keyboard, such as "peopel" and "sooo"."""

from .known_words cimport KnownWords

import re

_REPEATS = re.compile(r"(.)\1{2,}")

cdef enum:
    SHORTEST = 5
    LONGEST = 20
    # The binary logarithm of the count that a word needs to be taken for what a slip meant.
    COMMON = 6


def mend_slip(KnownWords lexicon not None, str form not None):
    """The common word that differs from a string which is none by two swapped letters or by
    repeats. Other edits would turn too many rare words into common ones."""
    if not (form.isalpha() and SHORTEST - form.islower() <= len(form) <= LONGEST):
        return None
    cdef str word, best = "", lower = form.lower()
    if lexicon.is_word(lower) or lexicon.is_word(form) or lexicon.is_word(lower.capitalize()):
        return None
    cdef int frequency, most = COMMON - 1
    for word in _variants(lower, form.islower()):
        frequency = lexicon.frequency(word)
        if frequency > most:
            best, most = word, frequency
    return best if len(best) > 1 else None


cdef list _variants(str word, bint is_lower):
    cdef Py_ssize_t at
    for at in range(2, len(word)):
        if word[at - 2] == word[at - 1] == word[at]:
            return [_REPEATS.sub(r"\1", word), _REPEATS.sub(r"\1\1", word)]
    cdef list variants = []
    for at in range(1, len(word) - 1 if is_lower and len(word) >= SHORTEST else 0):
        if word[at] == word[at + 1]:
            variants.append(word[:at] + word[at + 1 :])
        else:
            variants.append(f"{word[:at]}{word[at + 1]}{word[at]}{word[at + 2 :]}")
            variants.append(word[: at + 1] + word[at:])
    return variants
