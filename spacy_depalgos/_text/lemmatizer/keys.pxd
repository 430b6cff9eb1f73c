cimport cython
from libc.stdint cimport uint32_t

from ..._core.key_map cimport ShortKeyMap
from ..._docs.arrays cimport extend

cdef enum:
    KEEP, LOWER, CAPITALIZE, UPPER

cdef enum:
    MAX_LISTED = 4
    BETWEEN_SEEDS = 1 << 20
    # A value in `words` is a frequency and above it a bit for each class. In `listed`, a rule
    # stands above those bits.
    FREQUENCY_BITS = 15
    ANY_CLASS_BIT = 16
    RULE_BITS_FROM = 9


cdef inline uint32_t part_key(uint32_t key, str text, Py_ssize_t start, Py_ssize_t end) except? 0:
    cdef Py_ssize_t index
    for index in range(max(start, 0), end):
        key = extend(key, text[index])
    return key


cpdef uint32_t text_key(str text, uint32_t seed=*) except? 0
cpdef str recase(str form, int case)
cdef str apply_rule(object rule, str form)


@cython.final
cdef class Table:
    cdef ShortKeyMap values
    cdef int lowest, highest

    cpdef int get(self, uint32_t key, int default=*) noexcept
    cpdef void set(self, uint32_t key, int value)
