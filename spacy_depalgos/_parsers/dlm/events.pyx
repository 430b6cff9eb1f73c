"""The events of a dependency language model (Shen, Xu and Weischedel 2008) and their buckets.

An event is a child, its head, its side, and the children that came before it on that side. Its key
has, from the top: 2 bits of unit, 2 of order, 1 of side, 37 that hash the head and the earlier
children, and 22 that hash the child. Sorted keys thus group by table, then by history. Saved
tables depend on every constant here.
"""

from ..._docs.arrays cimport NONE, POS, WORD, Batch, address

import numpy as np

from ..._core.compact import compact

# What is read of the head and of its children.
UNITS = ("word", "child_tag", "head_tag")
LARGEST_ORDER = MAX_ORDER
TABLE_SHIFT, HISTORY_SHIFT = 59, 22


cdef inline uint64_t _scramble(uint64_t value) noexcept nogil:
    value = (value ^ (value >> 31)) * 0x9E3779B97F4A7C15ULL
    value = (value ^ (value >> 29)) * 0xBF58476D1CE4E5B9ULL
    return value ^ (value >> 32)


cdef uint64_t event_key(
    const Sentence& sentence, Level level, int head, const int* children
) noexcept nogil:
    """`children` is the new child, then the earlier ones towards the head, then NONE."""
    cdef int place, column = POS if level.unit & 1 else WORD
    cdef uint64_t table = level.unit << 3 | (level.order - 1) << 1 | (head < children[0])
    cdef uint64_t history = _scramble(sentence.get(head, POS if level.unit & 2 else WORD))
    for place in range(1, level.order):
        history = _scramble(history + sentence.get(children[place], column))
    return table << 59 | history >> 27 << 22 | sentence.get(children[0], column) >> 10


cdef vector[Level] _checked_levels(levels) except *:
    cdef vector[Level] checked
    for unit, order in levels:
        if unit not in UNITS or not 1 <= order <= MAX_ORDER:
            raise ValueError(f"A DLM has units from {UNITS} and orders from 1 to {LARGEST_ORDER}.")
        checked.push_back(Level(UNITS.index(unit), order))
    return checked


def list_events(Batch batch not None, heads, levels):
    """uint64 [words, levels]: the key of the event that attaches each word."""
    cdef vector[Level] checked = _checked_levels(levels)
    cdef const int* all_heads = batch.checked_trees(heads)
    keys = np.empty((batch.n_words, checked.size()), dtype=np.uint64)
    cdef uint64_t* key = <uint64_t*>address(keys, "uint64", keys.size)
    cdef Sentence sentence
    cdef vector[int] inner
    cdef int children[MAX_ORDER]
    cdef int index, word, place
    cdef const int* tree
    cdef Level level
    for index in range(batch.n_sentences):
        batch.load(index, sentence)
        tree = all_heads + sentence.first - 1
        inner.resize(sentence.length + 1)
        link_siblings(tree, sentence.length, inner.data())
        for word in range(1, sentence.length + 1):
            children[0] = word
            for place in range(1, MAX_ORDER):
                children[place] = NONE if children[place - 1] < 0 else inner[children[place - 1]]
            for level in checked:
                key[0] = event_key(sentence, level, tree[word], children)
                key += 1
    return keys


cdef class Buckets:
    """An open-addressed table over `slots`. A slot has 30 bits of a key's hash and its bucket.

    `levels` are the (unit, order) pairs that the parser is to look up.
    """

    def __init__(self, slots, levels):
        self.slots, self.levels = slots, _checked_levels(levels)
        self._slots = <uint32_t*>address(slots, "uint32", np.size(slots))
        self._size = slots.size
        self.order = max([order for _, order in levels], default=0)
        if not 0 < self._size < 2**32 or not 0 < self.levels.size() <= 16:
            raise ValueError("The DLM has no table, or one that is too large.")

    def __reduce__(self):
        levels = [(UNITS[level.unit], level.order) for level in self.levels]
        return Buckets, (compact(self.slots), levels)

    cdef uint32_t* _find(self, uint64_t key, uint32_t* fingerprint) noexcept nogil:
        """The key's slot, or the empty one where it belongs, or NULL if neither is near."""
        cdef uint64_t spread = _scramble(key), place = (spread >> 32) * self._size >> 32
        cdef int _
        fingerprint[0] = <uint32_t>spread & ~3u
        for _ in range(1024):
            if not self._slots[place] or self._slots[place] & ~3u == fingerprint[0]:
                return self._slots + place
            place = place + 1 if place + 1 < self._size else 0
        return NULL

    cdef int get(self, uint64_t key) noexcept nogil:
        cdef uint32_t fingerprint
        cdef const uint32_t* slot = self._find(key, &fingerprint)
        return slot[0] & 3 if slot else UNSEEN

    def insert(self, keys, buckets):
        cdef const uint64_t* key = <uint64_t*>address(keys, "uint64", len(keys))
        cdef const uint32_t* bucket = <uint32_t*>address(buckets, "uint32", len(keys))
        cdef uint32_t fingerprint
        cdef uint32_t* slot
        cdef Py_ssize_t index
        for index in range(len(keys)):
            slot = self._find(key[index], &fingerprint)
            if slot == NULL:
                raise ValueError("The DLM's table is full.")
            slot[0] = fingerprint | bucket[index] & 3

    def look_up(self, keys):
        return [self.get(key) for key in keys]
