from libcpp.vector cimport vector

from ..._docs.arrays cimport Trees


cdef class Spanning:
    cdef int size
    cdef vector[double] weights
    cdef vector[int] targets
    cdef vector[int] merged_into
    cdef vector[int] outermost
    cdef vector[int] entry_head
    cdef vector[int] entry_child
    cdef vector[int] visitor

    cdef double best(self, const double* scores, int length, int* heads) except? 1e300 nogil
    cdef bint _choose_entry(self, int node) noexcept nogil
    cdef int _contract(self, int node, int cycle) except -1 nogil
    cdef int k_best(
        self, const double* scores, int index, int first, int length, Trees trees
    ) except -1 nogil
