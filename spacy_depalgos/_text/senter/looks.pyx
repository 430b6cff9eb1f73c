"""What a word is by its characters and its entry in a `Usage`. Saved weights depend on this."""

from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from ..._core.key_map cimport ShortKeyMap
from ..._docs.arrays cimport address
from .cues cimport Kind, Look

import re
import unicodedata
from enum import IntEnum
from zlib import crc32

from spacy.pipeline import Sentencizer

from ..._docs.typography import plain_form
from . import cues

TERMINALS = frozenset(Sentencizer.default_punct_chars)
_MARKS = {":": <int>Kind.COLON, ";": <int>Kind.SEMICOLON} | dict.fromkeys(",、", <int>Kind.COMMA)
_CATEGORIES = {"Ps": <int>Kind.OPENING, "Pe": <int>Kind.CLOSING}
_CATEGORIES |= dict.fromkeys(("Pd", "So"), <int>Kind.BULLET)
_ROMAN = frozenset(
    case(tens + ones)
    for case in (str.lower, str.upper)
    for tens in ("", "x")
    for ones in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹†‡"
_LOOKS = re.compile(
    rf"""(?P<SQUARE_OPENING>[\"')]?\[(?:\w*\]\[)*\w*)|(?P<SQUARE_CLOSING>\])
    |(?P<RAISED_NUMBER>[{_RAISED}][{_RAISED},]*|(?:\[\d+\])+)
    |(?P<NUMBER_LABEL>\d\d?(?:\.\d\d?){{0,3}})|(?P<TIME>\d+:\d\d.*)|(?P<DATE>\d+(?:[-/.]\d+){{2,}})
    |(?P<WEB_ADDRESS>(?:https?:|www\.).*)|(?P<MAIL_ADDRESS>[^@]+@.+)
    |(?P<FILE_NAME>.*\w\.[A-Za-z]{{2,4}})""",
    re.VERBOSE,
)
_CITED = re.compile(
    rf"""(?<=[.!?])[\"')]?(?:(?:\[[\w,-]+\])*(\[[\w,-]*)|(?:\[\w+\])+|[{_RAISED}]+)$
    |(?<=[^\W\d_]{{4}}\.)\d\d?(?:[,-]\d\d?)*$""",
    re.VERBOSE,
)
_LONGEST_READ = 200
cdef int ENDING_LENGTH = 3
cdef uint32_t CLOSER = 0xFF00, TAG = 0xFF000000  # two of the bytes of a word's statistics


class Stem(IntEnum):
    """What a word is before a full stop."""

    UNSEEN = 1
    ORDINARY = 2
    ABBREVIATION = 3
    LEADING = 4  # an abbreviation that something always follows, such as a title
    NUMBERING = 5  # usually followed by a number
    INITIAL = 6
    DOTTED = 7  # has full stops inside it
    NUMBER = 8
    MARK = 9
    CLIPPED = 10  # at times an abbreviation, such as a unit
    WORD_OR_NUMBERING = 11  # an ordinary word, unless a number follows


cdef int _UNSEEN = Stem.UNSEEN


cpdef str other_case(str word):
    return word.swapcase()[0] + word[1:]


cpdef str ending_of(str word):
    """The entry that gives an unknown word its tag. The space sets it apart from the words."""
    return " " + word[-ENDING_LENGTH:]


cpdef tuple syllables_of(str word):
    """For a script without case, the entries for the last two letters and the last one, which in
    Korean tell whether a word ends a sentence."""
    cdef str last = word[-1:]
    if last.isalpha() and last.upper() == last.lower():
        return "\t" + word[-2:], "\t\t" + last
    return ()


cpdef uint32_t word_key(str word) except? 0:
    return crc32(word.encode("utf-8", "surrogatepass"))


cdef class WordTable:
    """The `keys`, `codes` and statistics of a `Usage`, with the last packed into 32 bits."""

    cdef ShortKeyMap places
    cdef vector[uint8_t] codes  # Place 0 is for a word without an entry.
    cdef vector[uint32_t] statistics
    cdef bint cuts_citations

    def __init__(self, keys, codes, statistics, bint cuts_citations):
        cdef Py_ssize_t index, count = len(keys)
        cdef const uint32_t* hashes = <uint32_t*>address(keys, "uint32", count)
        cdef const uint8_t* given = <uint8_t*>address(codes, "uint8", count)
        cdef const uint32_t* packed = <uint32_t*>address(statistics, "uint32", count)
        self.codes, self.statistics, self.cuts_citations = [0], [0], cuts_citations
        self.places.reserve(count)
        for index in range(count):
            self.places.set(hashes[index], index + 1)
            self.codes.push_back(given[index])
            self.statistics.push_back(packed[index])

    cdef inline int place_of(self, str word) except -1:
        return self.places.get(word_key(word), 0)

    def describe(self, str form not None):
        """The word's `Facts`."""
        cdef str word = plain_form(form)
        cdef str stem = word
        cdef bint is_plain = word.isalpha(), is_citing = False
        cdef int dotted = 0
        if not is_plain:
            if self.cuts_citations:
                word, is_citing = _cut_citation(word)
            dotted = <int>Kind.DOTTED if word[-1] == "." and word[-2:-1].isalnum() else 0
            stem = word[:-1] if dotted else word
        cdef str lower = stem.lower()
        cdef uint32_t known, key = word_key(lower)
        cdef int kind = _kind_of(stem), place = self.places.get(key, 0)
        cdef uint32_t statistics = self.statistics[place]
        if not statistics & TAG:
            statistics |= self.statistics[self.place_of(ending_of(lower))] & TAG
        for ending in syllables_of(lower) if kind == <int>Kind.CASELESS else ():
            known = (CLOSER if statistics & CLOSER else 0) | (TAG if statistics & TAG else 0)
            statistics |= self.statistics[self.place_of(ending)] & ~known
        # Most words are plain and in lower case, and their entry is at hand.
        cdef int use = self.codes[place] // 8 if is_plain and lower == stem else 0
        cdef int look = <int>Look.CITING if is_citing else _look_of(stem, kind)
        use = use or self.stem_of(stem)
        return kind + dotted, use, self.codes[place] % 8, key, len(word), look, statistics

    cdef int stem_of(self, str word) except -1:
        if not word[-1].isalpha():
            return Stem.NUMBER if word[-1].isdigit() else Stem.MARK
        if len(word) == 1 and word.isupper():
            return Stem.INITIAL
        if "." in word and max(map(len, word.split("."))) <= 2:
            return Stem.DOTTED
        cdef int use = self.codes[self.place_of(word)] // 8
        use = use or self.codes[self.place_of(other_case(word))] // 8
        return use or _UNSEEN


cdef tuple _cut_citation(str word):
    """The word without a citation that the tokenizer left on it, and whether that is still open."""
    cited = _CITED.search(word, max(0, len(word) - _LONGEST_READ))
    return (word[: cited.start()], cited[1] is not None) if cited else (word, False)


cdef int _look_of(str word, int kind) except -1:
    if word.isalpha():
        if (len(word) > 1 and word not in _ROMAN) or kind == <int>Kind.CASELESS:
            return kind
        return Look.SMALL_LABEL if kind == <int>Kind.LOWER else Look.CAPITAL_LABEL
    match = _LOOKS.fullmatch(word, 0, _LONGEST_READ)
    if match:
        return cues.Look[match.lastgroup]
    if kind == <int>Kind.NUMBER:
        return <int>Look.LONG_NUMBER + min(len(word), 5)
    if kind == <int>Kind.OTHER and not any(map(str.isalnum, word)):
        return <int>Look.MARKS_ONLY + min(len(word), 4)
    return kind


cdef int _kind_of(str word) except -1:
    cdef Py_UCS4 first = word[0]
    if first.isdigit():
        return Kind.NUMBER
    if first.isalpha():
        if first.isupper():
            return Kind.ALL_CAPITALS if word.isupper() and len(word) > 1 else Kind.CAPITAL
        return Kind.LOWER if first.islower() else Kind.CASELESS
    if not word.strip("."):
        return Kind.FULL_STOP if word == "." else Kind.ELLIPSIS
    if TERMINALS.issuperset(word):
        return Kind.TERMINAL
    if not word.strip("'\""):
        return Kind.QUOTE
    if len(word) > 1:
        return Kind.OTHER
    if word in "*+·" or "BULLET" in unicodedata.name(word, ""):
        return Kind.BULLET
    return _MARKS.get(word) or _CATEGORIES.get(unicodedata.category(word), <int>Kind.OTHER)
