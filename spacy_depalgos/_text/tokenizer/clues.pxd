from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from .units cimport Unit

cdef enum:
    N_CLUES = 42  # the length of VALUES

# The cheapest ways to cut a run into listed words, as seen from one gap.
cdef struct Paths:
    long long before  # the cost of the text before it
    long long after
    long long over  # of the whole run, with no cut here
    int last  # the length of the word that ends the way `before`
    int next
    int left  # of the word `over` the gap, the length on each side
    int right
    int ending  # the length of the longest listed word that ends here
    int starting
    int spanning


cdef class Clues:
    cdef tuple arrays
    cdef const uint32_t* keys
    cdef const uint8_t* rows
    cdef const uint32_t* buckets
    cdef int shift

    cdef const uint8_t* find(self, uint32_t key) noexcept nogil


cdef class ClueReader:
    cdef Clues clues
    cdef int size
    cdef const Unit* units
    cdef vector[const uint8_t*] rows
    cdef vector[Paths] paths

    cdef int load(self, const vector[Unit]& units) except -1
    cdef void describe(self, int start, int at, int* values) noexcept
    cdef const uint8_t* _row(self, int start, int length) noexcept
    cdef void _search_back(self) noexcept
    cdef void _search_on(self) noexcept
