from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._core.arrays cimport mix
from ..._core.key_map cimport KeyMap

cdef struct Unit:
    uint32_t code
    uint32_t kind
    uint32_t group  # neighbours of one group make a run, such as a word of letters in either case
    int start


cdef inline uint32_t extend(uint32_t key, uint32_t code) noexcept nogil:
    return mix(key * 31 + code)


cdef int read_characters(str text, vector[Unit]& units) except -1
cdef int read_tokens(list tokens, vector[Unit]& units) except -1
cdef uint32_t kind_of(Py_UCS4 character) except? 0
cdef uint32_t key_of(const vector[Unit]& units) noexcept nogil


cdef class Lexicon:
    cdef KeyMap counts

    cdef int count(self, uint32_t key) noexcept nogil
