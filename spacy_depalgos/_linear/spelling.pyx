"""Hashed attributes of word forms: case-folded word, shape and affixes, cached for each type."""

from cpython.unicode cimport (
    Py_UNICODE_ISALPHA,
    Py_UNICODE_ISDIGIT,
    Py_UNICODE_ISUPPER,
    Py_UNICODE_TOLOWER,
)
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .._docs.arrays cimport (
    DIGITS,
    LETTERS,
    OTHER,
    PUNCTUATION,
    WORD,
    address,
    extend,
    mix,
    width_of,
)
from .tables cimport prefetch

from unicodedata import category

from .._docs.typography import plain_form

COLUMNS = (
    "word", "kind", "form", "shape", "length", "prefix1", "prefix2", "prefix3", "prefix5",
    "suffix1", "suffix2", "suffix3", "suffix4", "suffix5",
)

cdef enum:
    N_COLUMNS = 14
    CACHE_BITS = 16
    LOOK_AHEAD = 12

cdef struct Entry:
    uint64_t key
    uint32_t values[N_COLUMNS]

# Direct-mapped, so it never grows. Only code that holds the GIL touches it.
cdef vector[Entry] cache
cache.resize(1 << CACHE_BITS)


def fill_spelling(words, keys, strings, bint plain=False):
    """Fill the spelling columns of `words` for the forms `strings[key]`, or their plain forms."""
    cdef Py_ssize_t index, count = len(keys), width = width_of(words)
    if width < WORD + N_COLUMNS:
        raise ValueError("The word matrix is too narrow.")
    cdef uint32_t* rows = <uint32_t*>address(words, "uint32", count * width)
    cdef const uint64_t* orths = <uint64_t*>address(keys, "uint64", count)
    cdef Entry* entry
    cdef Entry fresh
    cdef uint64_t key, salt = 0x9E3779B97F4A7C15ULL * plain
    for index in range(count):
        entry = _slot(orths[min(index + LOOK_AHEAD, count - 1)] ^ salt)
        prefetch(entry)
        prefetch(&entry.values[N_COLUMNS - 1])
        key = orths[index] ^ salt
        entry = _slot(key)
        if entry.key != key:
            # Describing may run Python code and so let another thread at the entry.
            fresh.key, form = key, strings[orths[index]]
            _describe(plain_form(form) if plain else form, fresh.values)
            entry[0] = fresh
        memcpy(rows + index * width + WORD, entry.values, sizeof(entry.values))


cdef inline Entry* _slot(uint64_t key) noexcept:
    return &cache[key & ((1 << CACHE_BITS) - 1)]


cdef inline uint32_t _fold(Py_UCS4 letter) noexcept:
    # Digits read alike, so that an unseen number is still a known word.
    return 48 if Py_UNICODE_ISDIGIT(letter) else <uint32_t>Py_UNICODE_TOLOWER(letter)


cdef int _describe(str text, uint32_t* values) except -1:
    cdef uint32_t word = 0, form = 0, shape = 0, suffix = 0, look, previous = 0
    cdef int letters = 0, digits = 0, marks = 0, run = 0
    cdef Py_ssize_t index = 0, length = len(text)
    cdef Py_UCS4 letter
    for letter in text:
        word, form = extend(word, _fold(letter)), extend(form, letter)
        if Py_UNICODE_ISALPHA(letter):
            letters += 1
            look = 88 if Py_UNICODE_ISUPPER(letter) else 120
        elif Py_UNICODE_ISDIGIT(letter):
            digits += 1
            look = 48
        else:
            marks += category(letter)[0] == "P"
            look = letter
        run = run + 1 if look == previous else 1
        if run <= 2:
            shape = extend(shape, look)
        previous = look
        index += 1
        if index <= 1:
            values[5] = word
        if index <= 2:
            values[6] = word
        if index <= 3:
            values[7] = word
        if index <= 5:
            values[8] = word
    for index in range(5):
        if index < length:
            suffix = extend(suffix, _fold(text[length - 1 - index]))
        values[9 + index] = suffix
    values[0], values[2], values[3], values[4] = word, form, shape, mix(min(length, 12))
    if letters or digits:
        values[1] = mix(LETTERS if letters else DIGITS)
    else:
        values[1] = mix(PUNCTUATION if marks else OTHER)
    return 0
