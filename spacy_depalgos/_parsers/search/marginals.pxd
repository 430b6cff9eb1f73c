from libcpp.vector cimport vector


cdef class Marginals:
    cdef vector[double] complete
    cdef vector[double] incomplete
    cdef vector[double] joined
    cdef vector[double] outside_complete
    cdef vector[double] outside_incomplete

    cdef int compute(self, double* weights, int length) except -1 nogil
    cdef double _inside(self, const double* weights, int size) noexcept nogil
    cdef void _outside(self, double* weights, int size, double total) noexcept nogil
