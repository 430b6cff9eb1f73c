from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport extend
from ..._core.key_map cimport KeyMap

# Some kinds of unit. The others are hashes.
cdef enum:
    UPPER = 1
    LOWER = 2
    ATTACHED = 3  # a mark that belongs to the character before it

# A unit's role in the default cuts, as a bit, or 0.
cdef enum:
    CASED = 1
    UNCASED = 2
    MODIFIER = 4
    LETTER = 7
    DIGIT = 8
    SEPARATOR = 16
    SYMBOL = 32
    CONTROL = 64

cdef struct Unit:
    uint32_t code
    uint32_t kind
    uint32_t group  # neighbours of one group make a run, such as a word of letters in either case
    int start
    uint32_t script
    uint8_t role
    uint8_t may_join  # it may share a grapheme cluster with a neighbour
    uint8_t continues  # it does so with the unit before it


cdef int read_characters(str text, vector[Unit]& units) except -1
cdef int read_tokens(list tokens, vector[Unit]& units) except -1
cdef uint32_t kind_of(Py_UCS4 character) except? 0
cdef uint32_t key_of(const vector[Unit]& units) noexcept nogil


cdef class Lexicon:
    cdef KeyMap counts

    cdef int count(self, uint32_t key) noexcept nogil
