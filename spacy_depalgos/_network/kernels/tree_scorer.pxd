from libcpp.vector cimport vector

from .products cimport Floats, Kernels, Packed


cdef class TreeScorer:
    cdef Kernels kernels
    cdef Packed projection, arc_query, label_query
    cdef vector[float] root
    cdef vector[int] distances
    cdef int arc_width, label_width, n_labels
    cdef float leak, floor

    cdef int label_words(
        self,
        const float* dependents,
        const float* heads,
        const int* rows,
        Py_ssize_t first,
        Py_ssize_t end,
        float* scores,
        Floats& memory,
    ) except -1 nogil


cdef class ArcPass:
    cdef TreeScorer network
    cdef Floats role_memory, query_memory, score_memory
    cdef float* roles

    cdef int project(
        self, const float* states, int length, float* dependents, float* heads
    ) except -1 nogil
    cdef int score_arcs(self, int length, double* arcs) except -1 nogil
