from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from .arcs cimport ArcScorer
from ..._docs.arrays cimport NONE
from ..dlm.events cimport Buckets
from ..._linear.tables cimport Linear

# What each kind of factor is made of, after its side. Earlier children are those nearer the head.
cdef enum FactorKind:
    FIRST_ORDER  # head, child
    SIBLING  # head, child, earlier child
    HALF  # head, the farthest word of its subtree on that side
    GRANDCHILD  # head, child, earlier child, grandparent, whether the child is the outermost
    TRI_SIBLING  # head, child, two earlier children
    EVENT  # head, child, as many earlier children as the DLM reads
    BUCKET  # head, child, the DLM's level, the bucket
    N_KINDS

cdef enum:
    FIELD_BITS = 11
    LONGEST_SENTENCE = 2000

ctypedef uint64_t Factor

cdef struct Remembered:
    Factor factor
    float score
    int sentence


cdef inline Factor pack(
    int kind, bint right, int head, int first, int second, int third, int fourth
) noexcept nogil:
    cdef Factor factor = kind << 1 | right
    factor = factor << FIELD_BITS | head - NONE
    factor = factor << FIELD_BITS | first - NONE
    factor = factor << FIELD_BITS | second - NONE
    factor = factor << FIELD_BITS | third - NONE
    return factor << FIELD_BITS | fourth - NONE


cdef inline bint is_event(Factor factor) noexcept nogil:
    """Events sort after all other factors of a tree."""
    return factor >> 5 * FIELD_BITS + 1 == EVENT


cdef class Factors:
    cdef ArcScorer arcs
    cdef Buckets buckets
    cdef Linear* linears[<int>N_KINDS]
    cdef bint siblings
    cdef bint higher_order
    cdef int dlm_order
    cdef int sentence
    cdef vector[Remembered] cache
    cdef vector[int] inner
    cdef vector[int] outermost

    cdef void forget(self) noexcept nogil
    cdef double score(self, Factor factor) noexcept nogil
    cdef int add(self, Factor factor, float amount) except -1 nogil
    cdef Factor event(self, int head, int child, int first, int second, int third) noexcept nogil
    cdef int list_events(self, const int* heads, vector[Factor]& found) except -1 nogil
    cdef int list_all(self, const int* heads, vector[Factor]& found) except -1 nogil
    cdef list describe_events(self, const int* heads)

    cdef Linear* _describe(self, Factor factor, int* context) noexcept nogil
    cdef int _look_up(self, Factor event, Factor* found) noexcept nogil
