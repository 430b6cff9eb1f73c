from libc.stdint cimport int16_t, int32_t
from libcpp.vector cimport vector


cdef extern from "kernels.h" namespace "depalgos" nogil:
    const int PANEL
    const float NORM

    cdef struct Matrix:
        const int16_t* weights
        const float* scales
        const float* bias
        int inputs
        int outputs
        const int32_t* own_products
        const int32_t* largest

    cdef struct Row:
        const int16_t* values
        float scale
        const float* start
        float* out

    cdef struct Kernels:
        const char* name
        float (*quantize)(const float* values, int count, int16_t* out) noexcept nogil
        void (*multiply)(const Matrix& matrix, const Row* rows, int count) noexcept nogil
        void (*step_cells)(const float* gates, int width, float* cells, float* out) noexcept nogil
        void (*dot_rows)(const float*, const float*, int, int, int, float*) noexcept nogil

    vector[Kernels] usable_kernels()


cdef Kernels choose_kernels(str name) except *


cdef class Packed:
    cdef Matrix matrix
    cdef readonly int n_inputs
    cdef readonly int n_outputs
    cdef object arrays

    cdef int apply(
        self, const Kernels& kernels, const float* inputs, int stride, int count, float* outputs
    ) except -1 nogil
