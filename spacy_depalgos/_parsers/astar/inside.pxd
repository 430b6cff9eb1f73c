from libcpp.vector cimport vector


cdef enum:
    MAX_VALENCES = 4


cdef class InsideChart:
    cdef int size
    cdef int n_valences
    cdef const double* links
    cdef const double* valence_costs
    # Each is [head, edge, number of children].
    cdef vector[double] halves
    cdef vector[double] closed_halves
    cdef vector[double] arcs

    cdef int fill(
        self, const double* links, const double* valence_costs, int length, int n_valences
    ) except -1 nogil
    cdef void _attach(self, int left, int right) noexcept nogil
    cdef void _finish(self, int head, int edge) noexcept nogil


cdef inline int add_children(int count, int more, int n_valences) noexcept nogil:
    """The last valence stands for that many children or more."""
    return min(count + more, n_valences - 1)
