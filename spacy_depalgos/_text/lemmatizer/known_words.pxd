from libc.stdint cimport uint32_t

from ..._linear.tables cimport Tables
from .decoder cimport Chooser
from .keys cimport Table


cpdef int word_class(uint32_t pos) except -1


cdef class KnownWords:
    cdef public Table _forms, _lemmas, _words, _listed
    cdef public Chooser _chooser
    cdef public set _base_tags
    cdef public bint backs_off

    cpdef bint _is_ordinary(self, str form) except -1
    cpdef bint _is_entered(self, str text) except -1
    cdef bint _is_base(self, str lower) except -1
    cdef str _find(self, str form, uint32_t seed, uint32_t other)
    cpdef bint is_word(self, str text) except -1
    cpdef int frequency(self, str text) except -1
    cpdef bint is_lemma(self, str text, uint32_t pos) except -1
    cpdef str only_listed(self, str form, uint32_t pos)
    cpdef Py_ssize_t last_part(self, str form) except -1
    cpdef str look_up(self, str form, uint32_t pos, uint32_t tag)
    cpdef str choose(
        self,
        Tables tables,
        str form,
        uint32_t pos,
        uint32_t tag,
        bint opening,
        str gold=*,
        uint32_t gold_pos=*,
    )
