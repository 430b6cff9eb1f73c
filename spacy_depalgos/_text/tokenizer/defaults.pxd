from libc.stdint cimport int8_t, uint32_t
from libcpp.vector cimport vector

from ..._core.key_map cimport KeyMap
from .units cimport Lexicon, Unit

# What a rule says of the gap before a unit.
cdef struct Proposal:
    int rule
    uint32_t case  # what a treebank accepts or rejects as a whole: the rule, for one script or mark
    uint32_t example  # the case, with the word that it is applied to


cdef class Defaults:
    cdef KeyMap verdicts
    cdef vector[Proposal] proposals

    cdef int decide(
        self, str run, vector[Unit]& units, Lexicon words, int8_t* gaps, bint training
    ) except -1
    cdef int _propose(self, vector[Unit]& units, Lexicon words) except -1
    cdef void _set(self, int first, int end, int rule, uint32_t kind, uint32_t word) noexcept
    cdef void _word(self, vector[Unit]& units, int start, int end) noexcept
    cdef void _clitic(self, vector[Unit]& units, int mark, Lexicon words) noexcept
    cdef void _separator(self, vector[Unit]& units, int mark) noexcept
    cdef void _hyphen(self, vector[Unit]& units, int mark) noexcept
    cdef void _dot(self, vector[Unit]& units, int mark, Lexicon words) noexcept
    cdef void _sign(self, vector[Unit]& units, int mark) noexcept
