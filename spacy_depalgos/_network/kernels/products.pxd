from libc.stdint cimport int8_t
from libcpp.vector cimport vector


cdef extern from "kernels.h" namespace "depalgos" nogil:
    cdef struct Matrix:
        const float* bias
        int inputs
        int outputs

    cdef struct Row:
        const float* start
        float* out

    ctypedef struct PackPanel:
        pass

    cdef cppclass PackedMatrix:
        Matrix matrix
        void pack(const float*, const float*, int inputs, int outputs, bint, PackPanel) except +

    enum:
        PATH_LANES

    cdef struct Trie:
        const int* inner
        const int* leaves
        int n_inner
        int n_leaves
        int width

    cdef cppclass Floats:
        float* reserve(size_t count) except +

    cdef struct Kernels:
        const char* name
        PackPanel pack_panel
        void (*add_scaled)(const int8_t*, float factor, int count, float* totals) noexcept nogil
        void (*squash)(float* values, int count) noexcept nogil
        void (*multiply)(const Matrix& matrix, const Row* rows, int count) noexcept nogil
        void (*step_cells)(float* gates, int width, float* cells, float* out) noexcept nogil
        void (*dot_rows)(const float*, const float*, int, int, int, float*) noexcept nogil
        void (*best_paths)(const Trie&, const float*, int, float*, int*) noexcept nogil

    cdef cppclass RoundedRows:
        void reset(const Matrix& matrix, int count) except +
        void set(int first, int count, const Kernels&, const Matrix&, const float*, size_t stride)
        void transpose(const Kernels& kernels, const Matrix& matrix, int count) except +
        Row product(int row, const float* start, float* out)

    vector[Kernels] usable_kernels()


cdef Kernels choose_kernels(str name) except *
cdef int apply_matrix(
    const Kernels& kernels,
    const Matrix& matrix,
    const float* inputs,
    int stride,
    int count,
    float* outputs,
) except -1 nogil


cdef class Packed:
    cdef PackedMatrix packed
    cdef Matrix matrix
    cdef readonly int n_inputs
    cdef readonly int n_outputs
