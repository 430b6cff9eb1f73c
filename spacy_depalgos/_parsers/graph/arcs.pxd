from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, Sentence
from ..search.crossing cimport Tree
from ..search.marginals cimport Marginals
from ..._linear.tables cimport Linear, Tables

cdef enum:
    PRUNED_PENALTY = 1000

# A word's outermost children according to the first pass. They stand in for its function words.
cdef struct Markers:
    int first
    int second
    int last


cdef class ArcScorer:
    # After `score`: the sentence, and matrices [head, child] over 0..n.
    cdef Sentence sentence
    cdef int size
    cdef vector[double] scores
    cdef vector[uint8_t] kept
    cdef vector[double] probabilities
    cdef vector[Markers] markers

    cdef Tables tables
    cdef Batch batch
    cdef Linear* pruner  # NULL if a network stands in for it
    cdef Linear* arc
    cdef Linear* between
    cdef Marginals marginals
    cdef double threshold
    cdef bint projective
    cdef vector[uint8_t] alike
    cdef vector[int] punctuation
    cdef vector[int] previous_alike
    cdef vector[int] likeliest  # each word's head
    cdef vector[double] best  # and its score or probability
    cdef vector[int] visitors
    cdef Tree tree

    cdef int score(self, int index, const int* gold) except -1 nogil
    cdef int add(self, int head, int child, float amount) except -1 nogil

    cdef int _count_words_between(self) except -1 nogil
    cdef void _describe(self, int head, int child, int* values) noexcept nogil
    cdef int _run_first_pass(self) except -1 nogil
    cdef int _train_first_pass(self, const int* gold) except -1 nogil
    cdef int _find_likeliest(self, const double* values) except -1 nogil
    cdef bint _settles_tree(self) except -1 nogil
    cdef int _find_probabilities(self) except -1 nogil
    cdef int _prune(self) except -1 nogil
    cdef int _find_markers(self) except -1 nogil
    cdef double _visit(self, int head, int child, float amount) except? -1 nogil
