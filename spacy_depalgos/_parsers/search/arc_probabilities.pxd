from libc.math cimport logf
from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence


# How likely a word is to be linked with some other words.
cdef struct Ties:
    float head  # that its head is among them
    float childless  # that none of them is its child


cdef class ArcProbabilities:
    cdef int size
    cdef vector[float] arcs  # [head, child]
    cdef vector[float] best, totals  # for each child

    cdef int load(self, const Sentence& sentence) except -1 nogil

    cdef inline float arc(self, int head, int child) noexcept nogil:
        return self.arcs[head * self.size + child]

    cdef inline void tie(self, Ties& ties, int word, int other) noexcept nogil:
        ties.head += self.arc(other, word)
        ties.childless *= 1 - self.arc(word, other)


cdef inline float log_probability(float probability) noexcept nogil:
    """Finite, so that a parser with no good choice left still makes one."""
    return logf(max(probability, 1e-12))
