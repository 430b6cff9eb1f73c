from libc.stdint cimport int8_t, uint32_t
from libcpp.vector cimport vector

from ..._linear.tables cimport Linear, Tables
from .clues cimport ClueReader
from .defaults cimport Defaults
from .units cimport Lexicon, Unit

cdef enum Gap:
    OPEN = -1
    NO_CUT
    TOKEN_CUT
    WORD_CUT  # between the words of a multiword token

# What the classifier knows of the gap before a unit, whatever is decided around it.
cdef struct Evidence:
    int ending  # the length of the longest known word that ends here
    int starting
    int spanning
    uint32_t run_before
    uint32_t run_after
    uint32_t before
    uint32_t after
    int after_known


cdef class Segmenter:
    cdef Tables tables
    cdef Linear* linear
    cdef Lexicon lexicon
    cdef Defaults defaults
    cdef ClueReader clues
    cdef vector[Unit] units
    cdef vector[int8_t] gaps
    cdef vector[int8_t] gold
    cdef vector[Evidence] evidence
    cdef uint32_t next_kind
    cdef uint32_t previous_run
    cdef uint32_t next_run, next_end

    cdef uint32_t kind_after(self, Py_UCS4 last, Py_UCS4 following) except? 0
    cdef int read_beside(self, str previous, str following) except -1
    cdef int apply_defaults(self, str run) except -1
    cdef int segment(self) except -1
    cdef int _known(self, uint32_t key, int start, int end) noexcept
    cdef int _gather(self) except -1
    cdef int _learn_loaded(self, bytes gold, str run) except -1
