cimport cython
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport Trees


# The trees of the `parent` part that agree with its best one before `word`, and differ there.
cdef struct Part:
    int parent
    int word
    int tree  # where its best one is kept, or -1 until it has been searched


cdef class Spanning:
    cdef int size
    cdef vector[double] weights
    cdef vector[int] targets
    cdef vector[int] merged_into
    cdef vector[int] outermost
    cdef vector[int] entry_head
    cdef vector[int] entry_child
    cdef vector[int] visitor

    cdef double best(self, const double* scores, int length, int* heads) except? 1e300 nogil
    cdef bint _choose_entry(self, int node) noexcept nogil
    cdef int _contract(self, int node, int cycle) except -1 nogil


@cython.final
cdef class SpanningTrees(Spanning):
    cdef const double* scores
    cdef vector[Part] parts
    cdef vector[int] heads  # of the parts that were searched, `size` for each
    cdef vector[double] limited, bests
    cdef priority_queue[pair[double, int]] queue

    cdef int k_best(
        self, const double* scores, int index, int first, int length, Trees trees
    ) except -1 nogil
    cdef int* heads_of(self, int part) noexcept nogil
    cdef int limit(self, int part) except -1 nogil
    cdef int search(self, int part) except -1 nogil
    cdef int divide(self, int part) except -1 nogil
