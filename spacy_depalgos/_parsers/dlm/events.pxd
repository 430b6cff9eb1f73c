from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport NONE, Sentence

cdef enum:
    MAX_ORDER = 4

cdef enum Bucket:
    UNSEEN
    TOP_TENTH
    TOP_THIRTY
    REST

# One N-gram model: `unit` says whether heads and children are read as words or as tags.
cdef struct Level:
    int unit
    int order


cdef uint64_t event_key(
    const Sentence& sentence, Level level, int head, const int* children
) noexcept nogil


cdef class Buckets:
    cdef readonly object slots
    cdef vector[Level] levels
    cdef int order
    cdef uint32_t* _slots
    cdef uint64_t _size

    cdef uint32_t* _find(self, uint64_t key, uint32_t* fingerprint) noexcept nogil
    cdef int get(self, uint64_t key) noexcept nogil


cdef inline void link_siblings(const int* heads, int length, int* inner) noexcept nogil:
    """`inner[word]` is the next child of its head towards that head, or NONE."""
    cdef int word, step, other
    for word in range(1, length + 1):
        step = 1 if word < heads[word] else -1
        other = word + step
        while other != heads[word] and heads[other] != heads[word]:
            other += step
        inner[word] = NONE if other == heads[word] else other
