from libcpp.vector cimport vector

from ..._linear.classes cimport Classes
from .products cimport Floats, Kernels, Matrix

cdef enum:
    WORDS_PER_PASS = 96  # so that what lies between the layers stays in the cache


cdef class WordScorer:
    cdef Kernels kernels
    cdef list layers
    cdef vector[Matrix] matrices
    cdef readonly int vector_width, state_width, n_outputs
    cdef float leak

    cdef float* score(
        self, const float* vectors, const int* types, const float* states, int count, Floats* memory
    ) except NULL nogil


cdef int find_best(
    const Kernels& kernels, Classes classes, const float* rows, int stride, int count, int* out
) except -1 nogil
