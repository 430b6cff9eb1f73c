from libcpp.vector cimport vector

from .products cimport Floats, Kernels, PackedMatrix, RoundedRows


cdef class Rounded:
    cdef Kernels kernels
    cdef vector[PackedMatrix] blocks
    cdef RoundedRows rows
    cdef Floats sums
    cdef readonly int n_inputs
    cdef readonly int n_outputs

    cdef int apply(
        self, const float* inputs, int count, float* outputs, bint adds
    ) except -1 nogil
