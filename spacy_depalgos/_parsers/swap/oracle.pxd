from libcpp.vector cimport vector

from .system cimport Configuration, SwapSystem


cdef class SwapOracle:
    cdef SwapSystem system
    cdef bint lazy
    cdef vector[int] heads
    cdef vector[int] n_children
    cdef vector[int] order
    cdef vector[int] component

    cdef int read_tree(self, const int* heads) except -1 nogil
    cdef int _find_order(self) except -1 nogil
    cdef int _find_components(self) except -1 nogil
    cdef int next(self, const Configuration& state) except -1 nogil
