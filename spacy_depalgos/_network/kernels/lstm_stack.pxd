cimport cython
from libcpp.vector cimport vector

from .products cimport Floats, Kernels, Matrix, RoundedRows, Row


cdef class LstmStack:
    cdef Kernels kernels
    cdef list layers
    cdef vector[Matrix] matrices  # four for each layer
    cdef vector[int] widths  # of the inputs, and then of each layer's output


@cython.final
cdef class LstmPass:
    cdef LstmStack network
    cdef const float* vectors
    cdef const int* types
    cdef const int* lengths
    cdef float* results
    cdef int n_words, n_sources
    cdef vector[int] starts
    cdef vector[int] sources  # each word's row of `inputs`
    cdef Floats shared_gates, gates, cells, outputs
    cdef RoundedRows inputs, fed_back
    cdef vector[Row] rows

    cdef int run(
        self, const float* vectors, const int* types, const int* lengths, int count, float* results
    ) except -1 nogil
    cdef const float* vector_of(self, int word) noexcept nogil
    cdef float* state_of(self, Py_ssize_t word) noexcept nogil
    cdef int round_inputs(self, int depth) except -1 nogil
    cdef int run_direction(self, int depth, int backward) except -1 nogil
    cdef void keep(self, const float* row, int depth, int word, int backward) noexcept nogil
    cdef int word_at(self, int slot, int step, int backward) noexcept nogil
