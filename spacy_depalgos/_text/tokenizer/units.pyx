"""Text as units: characters with their accents, or whole tokens. Saved weights depend on this.

Case, digits and typography are folded, so that quotes, dashes and ellipses of any style are cut
alike.
"""

from cpython.unicode cimport Py_UNICODE_ISDIGIT, Py_UNICODE_TOLOWER

from ..._docs.arrays cimport address

import unicodedata
from zlib import crc32

import numpy as np

from ..graphemes import may_join
from ..._docs.typography import PLAIN_CHARACTERS, composed

cdef enum:
    JOINER = 0x200D
    ELLIPSIS = 0x2026
    DASH = 0x2014
    PLANE = 0x10000

_SEPARATORS = ',;!?"“”„«»…–—¡¿，、。；：！？،؛؟।॥'

# What is known of each character of the basic plane; a kind of 0 is not yet known.
cdef vector[Unit] known
known.resize(PLANE)


cdef Unit _describe(Py_UCS4 character) except *:
    if character < PLANE and known[<int>character].kind:
        return known[<int>character]
    cdef str text = character, plain = PLAIN_CHARACTERS.get(<int>character, text)
    cdef Unit unit = Unit(<uint32_t>Py_UNICODE_TOLOWER(character), 0, 0, 0, 0, 0, 0, 0)
    category = unicodedata.category(text)
    if Py_UNICODE_ISDIGIT(character):
        unit.code = 48
    elif len(plain) == 1 and plain != text:
        unit.code, category = ord(plain), unicodedata.category(plain)
        if text in "—―":
            unit.code = DASH
    is_attached = (
        category[0] == "M" or not plain or character == JOINER
        or 0x1160 <= <int>character <= 0x11FF or 0x1F3FB <= <int>character <= 0x1F3FF
    )
    if is_attached:
        unit.kind = ATTACHED
    elif category in ("Lu", "Lt", "Ll"):
        unit.kind = LOWER if category == "Ll" else UPPER
    elif category[0] == "L":
        unit.kind = _script(text)
    else:
        unit.kind = crc32(category.encode()) | 4
    unit.group = LOWER if unit.kind == UPPER else unit.kind
    unit.role, unit.may_join = _role(text, category), may_join(text)
    unit.script = _script(text) if unit.role & LETTER else 0
    if character < PLANE:
        known[<int>character] = unit
    return unit


cdef uint32_t _script(str letter) except 0:
    """By the first word of its name: "LATIN", "HIRAGANA", "CJK"."""
    return crc32(unicodedata.name(letter, "").replace("-", " ").partition(" ")[0].encode()) | 4


cdef int _role(str text, str category) except -1:
    if category[0] == "L":
        return UNCASED if category == "Lo" else MODIFIER if category == "Lm" else CASED
    if category == "Nd":
        return DIGIT
    if category == "Cc":
        return CONTROL
    # The newest emoji are unknown to Python.
    if (category == "So" and text not in "°℃℉№\ufffd") or "\U0001f000" <= text <= "\U0001faff":
        return SYMBOL
    return SEPARATOR if category in ("Ps", "Pe") or text in _SEPARATORS else 0


cdef uint32_t kind_of(Py_UCS4 character) except? 0:
    return _describe(character).kind


cdef int read_characters(str text, vector[Unit]& units) except -1:
    cdef Py_ssize_t start = 0, end, length = len(text), run
    cdef Py_UCS4 character
    cdef Unit unit
    units.clear()
    while start < length:
        character, end = text[start], start + 1
        unit = _describe(character)
        if character in ".-":
            # Typed as three dots or as two hyphens, an ellipsis or a dash is still one unit.
            run = 3 if character == "." else 2
            while end < length and end - start < run and text[end] == character:
                end += 1
            if end - start == run:
                unit.code = ELLIPSIS if character == "." else DASH
                unit.role = SEPARATOR
            else:
                end = start + 1
        run = end
        while end < length and (kind_of(text[end]) == ATTACHED or text[end - 1] == JOINER):
            end += 1
        if end > run:
            unit = _compose(text[start:end])
        unit.start = start
        units.push_back(unit)
        start = end
    return 0


cdef Unit _compose(str cluster) except *:
    cdef str whole = composed(cluster).replace("\u00ad", "") or cluster
    cdef Unit unit = _describe(whole[0])
    cdef Py_UCS4 character
    for character in whole[1:]:
        unit.code = extend(unit.code, character)
    unit.may_join = True
    # These make an emoji of a sign or a digit.
    if "\u20e3" in whole or ("\ufe0f" in whole and not unit.role & CASED):
        unit.role, unit.script = SYMBOL, 0
    return unit


cdef int read_tokens(list tokens, vector[Unit]& units) except -1:
    cdef vector[Unit] characters
    cdef uint32_t kind
    units.clear()
    for token in tokens:
        read_characters(<str?>token, characters)
        if characters.empty():
            raise ValueError("A token is empty.")
        kind = extend(characters.front().kind, characters.back().kind)
        units.push_back(Unit(key_of(characters), kind, units.size(), units.size(), 0, 0, 0, 0))
    return 0


cdef uint32_t key_of(const vector[Unit]& units) noexcept nogil:
    cdef uint32_t key = 0
    for index in range(units.size()):
        key = extend(key, units[index].code)
    return key


cdef class Lexicon:
    """How often each word was seen, by its key. A mere beginning of a word has the count 0."""

    def __init__(self, keys=None, counts=None):
        if keys is None:
            return
        cdef Py_ssize_t index, size = len(keys)
        cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", size)
        cdef const unsigned char* seen = <unsigned char*>address(counts, "uint8", size)
        for index in range(size):
            self.counts.set(given[index], seen[index])

    def __len__(self):
        return self.counts.size()

    def __reduce__(self):
        return Lexicon, self.to_arrays()

    def to_arrays(self):
        entries = np.array(sorted(self.counts.items()), dtype=np.uint32).reshape(-1, 2)
        return entries[:, 0].copy(), entries[:, 1].astype(np.uint8)

    def add(self, word):
        """Count a string of characters, or a list of tokens."""
        cdef vector[Unit] units
        cdef uint32_t key = 0
        if isinstance(word, str):
            read_characters(word, units)
        else:
            read_tokens(word, units)
        for index in range(units.size()):
            key = extend(key, units[index].code)
            self.counts.set(key, min(self.counts.get(key, 0) + (index + 1 == units.size()), 255))

    cdef int count(self, uint32_t key) noexcept nogil:
        """-1 if no word begins so."""
        return self.counts.get(key, -1)
