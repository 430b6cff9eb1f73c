from libcpp.vector cimport vector

from .tables cimport Features, Linear


cdef class Classes:
    cdef readonly int count
    cdef readonly int width
    cdef vector[int] _starts
    cdef vector[int] _columns
    cdef vector[int] _node_parent
    cdef vector[int] _node_column
    cdef vector[int] _class_node

    cdef float score(self, int index, const float* row) noexcept nogil
    cdef int score_all(self, const float* row, vector[float]& scores) except -1 nogil
    cdef int add(
        self, Linear* linear, const Features& features, int index, float amount
    ) except -1 nogil
    cdef void add_costs(self, int gold, float* row) noexcept nogil
