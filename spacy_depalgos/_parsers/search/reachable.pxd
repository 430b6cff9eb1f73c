from libcpp.vector cimport vector


cdef class ReachableHeads:
    cdef int size
    cdef const double* scores
    cdef vector[double] window_scores
    cdef vector[int] window_heads

    cdef int load(self, const double* scores, int length) except -1 nogil
    cdef double best_total(
        self, int front, const int* stack, int depth, int* heads
    ) noexcept nogil
