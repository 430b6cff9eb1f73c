"""What a word list and plain text say about the strings around a gap.

Saved weights depend on these numbers.
"""

from ..._docs.arrays cimport address, extend
from .units cimport read_characters

import numpy as np

from ..packed_keys import pack_keys, unpack_keys

from ..._core.compact import compact

FIELDS = ("cost", "class", "count", "before", "after", "cluster", "habit", "goes_on")
VALUES = (
    "lead", "place", "listed_ending", "listed_starting", "listed_spanning", "last", "next",
    "word_cost", "grown_cost", "left_cost", "pair_cost", "right_cost",
    "word_class", "last_class", "next_class", "over_class", "next_word", "beyond",
    "after1", "after2", "after3", "after4", "before1", "before2", "before3", "before4",
    "pair_before", "pair_after", "bond", "word_variety",
    "cl3", "cl2", "cl1", "cr1", "cr2", "cr3", "hl3", "hl2", "hl1", "hr1", "hr2", "hr3",
)

cdef enum:
    COST, CLASS, COUNT, BEFORE, AFTER, CLUSTER, HABIT, GOES_ON, N_FIELDS

cdef enum:
    SHORT = 4  # A longer string is looked for only if its beginning `goes_on`.
    LONGEST = 12
    UNKNOWN_COST = 24  # in bits, of a character that is no word

SHORT_STRING, LONGEST_STRING = SHORT, LONGEST

cdef uint8_t NOTHING[N_FIELDS]


cdef class Clues:
    """For each of the sorted `keys` of strings, a row of FIELDS, in which 0 means unknown.

    cost, class:   as a listed word, its rarity in bits and its part of speech
    count:         the logarithm of its count in plain text
    before, after: how varied the characters beside it are (Jin and Tanaka-Ishii 2006)
    cluster:       for a character, a number that it shares with those that have like neighbours
    habit:         the same for those that have like places in the listed words
    """

    def __init__(self, keys, rows):
        cdef Py_ssize_t size = len(keys)
        self.keys = <uint32_t*>address(keys, "uint32", size)
        self.rows = <uint8_t*>address(rows, "uint8", size * N_FIELDS)
        if (keys[1:] <= keys[:-1]).any():
            raise ValueError("its table of strings is malformed")
        # Keys are hashes, so their first bits tell nearly where they lie.
        self.shift = 32 - max(len(keys).bit_length() - 1, 1)
        sizes = np.bincount(keys >> self.shift, minlength=1 << (32 - self.shift))
        buckets = np.append(0, sizes.cumsum()).astype(np.uint32)
        self.buckets = <uint32_t*>address(buckets, "uint32", len(buckets))
        self.arrays = keys, rows, buckets

    def __reduce__(self):
        return Clues, compact(self.arrays[:2])

    def to_arrays(self):
        return pack_keys(self.arrays[0]), self.arrays[1].T.copy()

    @staticmethod
    def from_arrays(keys, columns):
        return Clues(unpack_keys(keys), columns.T.copy())

    cdef const uint8_t* find(self, uint32_t key) noexcept nogil:
        cdef size_t at, bucket = key >> self.shift
        for at in range(self.buckets[bucket], self.buckets[bucket + 1]):
            if self.keys[at] == key:
                return self.rows + at * N_FIELDS
        return NOTHING


cdef class ClueReader:
    """`load` a run, and then `describe` its gaps."""

    def __init__(self, Clues clues not None):
        self.clues = clues

    cdef int load(self, const vector[Unit]& units) except -1:
        cdef int start, length
        cdef uint32_t key
        cdef const uint8_t* row
        self.size, self.units = units.size(), units.const_data()
        self.rows.assign(<size_t>self.size * LONGEST, NOTHING)
        for start in range(self.size):
            key = 0
            for length in range(1, min(<int>LONGEST, self.size - start) + 1):
                key = extend(key, units[start + length - 1].code)
                row = self.rows[<size_t>start * LONGEST + length - 1] = self.clues.find(key)
                if length >= SHORT and not row[<int>GOES_ON]:
                    break
        self.paths.assign(self.size + 1, Paths(0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
        self._search_back()
        self._search_on()
        return 0

    cdef const uint8_t* _row(self, int start, int length) noexcept:
        if not (0 <= start < self.size and 0 < length <= LONGEST):
            return NOTHING
        return self.rows[<size_t>start * LONGEST + length - 1]

    cdef void _search_back(self) noexcept:
        cdef int start, length, cost
        cdef Paths* here
        for start in range(self.size - 1, -1, -1):
            here = &self.paths[start]
            for length in range(1, LONGEST + 1):
                cost = _cost(self._row(start, length), length)
                if cost and (length == 1 or cost + here[length].after <= here.after):
                    here.after, here.next = cost + here[length].after, length

    cdef void _search_on(self) noexcept:
        cdef int start, length, inner, cost
        cdef long long total
        cdef Paths* here
        cdef Paths* there
        for start in range(self.size):
            here = &self.paths[start]
            for length in range(1, LONGEST + 1):
                cost = _cost(self._row(start, length), length)
                if not cost:
                    continue
                there, total = here + length, here.before + cost
                if not there.last or total < there.before:
                    there.before, there.last = total, length
                here.starting, there.ending = length, max(there.ending, length)
                total += there.after
                for inner in range(1, length):
                    there = here + inner
                    if not there.spanning or total < there.over:
                        there.over, there.left, there.right = total, inner, length - inner
                    there.spanning = max(there.spanning, length)

    cdef void describe(self, int start, int at, int* values) noexcept:
        """Write VALUES for the gap before the unit `at`, in a word that began at `start`."""
        cdef Paths* paths = &self.paths[at]
        cdef const uint8_t* pair = self._row(at - 1, 2)
        cdef const uint8_t* word = self._row(start, at - start)
        cdef int step, lead = 9, place = 64 + 8 * min(paths.last, 4) + min(paths.next, 4)
        cdef uint32_t next_word = 0
        if paths.spanning:
            # How many bits the cheapest cutting gains by a cut here, in steps of three.
            lead = max(0, min((paths.over - paths.before - paths.after + 15) // 3, 8))
            if paths.over <= paths.before + paths.after:
                place = 8 * min(paths.left, 4) + min(paths.right, 4)
        for step in range(paths.next):
            next_word = extend(next_word, self.units[at + step].code)
        values[:18] = [
            lead,
            place,
            min(paths.ending, 5),
            min(paths.starting, 5),
            min(paths.spanning, 5),
            min(paths.last, 5),
            min(paths.next, 5),
            _band(word),
            _band(self._row(start, at - start + 1)),
            _band(self._row(at - 2, 2)),
            _band(pair),
            _band(self._row(at, 2)),
            word[<int>CLASS],
            self._row(at - paths.last, paths.last)[<int>CLASS],
            self._row(at, paths.next)[<int>CLASS],
            self._row(at - paths.left, paths.left + paths.right)[<int>CLASS],
            next_word,
            min(paths[paths.next].next, 3),
        ]
        for step in range(SHORT):
            values[18 + step] = self._row(at - step - 1, step + 1)[<int>AFTER]
            values[22 + step] = self._row(at, step + 1)[<int>BEFORE]
        cdef int apart = self._row(at - 1, 1)[<int>COUNT] + self._row(at, 1)[<int>COUNT]
        values[26], values[27] = pair[<int>BEFORE], pair[<int>AFTER]
        values[28] = (apart - pair[<int>COUNT]) // 2 + (0 if pair[<int>COUNT] else 64)
        values[29] = min(word[<int>BEFORE], word[<int>AFTER])
        for step in range(6):
            values[30 + step] = self._row(at - 3 + step, 1)[<int>CLUSTER]
            values[36 + step] = self._row(at - 3 + step, 1)[<int>HABIT]


cdef inline int _cost(const uint8_t* row, int length) noexcept:
    return row[<int>COST] if row[<int>COST] or length > 1 else UNKNOWN_COST


cdef inline int _band(const uint8_t* row) noexcept:
    return (row[<int>COST] + 2) // 3


def read_codes(str text not None):
    """The code of each unit, as uint32."""
    cdef vector[Unit] units
    read_characters(text, units)
    codes = np.empty(units.size(), dtype=np.uint32)
    cdef uint32_t* written = <uint32_t*>address(codes, "uint32", units.size())
    for at in range(units.size()):
        written[at] = units[at].code
    return codes


def extend_keys(keys, codes):
    """The keys of the strings that are one unit longer."""
    cdef Py_ssize_t at, size = len(keys)
    longer = np.empty(size, dtype=np.uint32)
    cdef uint32_t* written = <uint32_t*>address(longer, "uint32", size)
    cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", size)
    cdef const uint32_t* added = <uint32_t*>address(codes, "uint32", size)
    for at in range(size):
        written[at] = extend(given[at], added[at])
    return longer
