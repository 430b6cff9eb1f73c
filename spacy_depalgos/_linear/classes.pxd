from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from .tables cimport Features, Linear


cdef struct Node:
    int parent
    int column


cdef class Classes:
    cdef readonly int count
    cdef readonly int width
    cdef int _first_added
    cdef vector[int] _starts
    cdef vector[int] _columns
    cdef vector[Node] _beginnings
    cdef vector[Node] _endings

    cdef float score(self, int index, const float* row) noexcept nogil
    cdef int best(
        self,
        const float* row,
        int first,
        int end,
        const uint8_t* allowed,
        vector[float]& scratch,
        float* margin,
    ) except -1 nogil
    cdef int add(
        self, Linear* linear, const Features& features, int index, float amount
    ) except -1 nogil
    cdef void add_costs(self, int gold, float* row) noexcept nogil
