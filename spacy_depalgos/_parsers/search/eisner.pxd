from libc.stdint cimport uint8_t
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport Trees

cdef enum Shape:
    LEFT_HALF  # a complete item: `head` with all its descendants as far as `end`
    RIGHT_HALF
    ARC  # an incomplete item: `head`, its child `end`, and what lies between them
    SIBLINGS  # the facing halves of two neighbouring children, `head` being the inner one
    N_SHAPES

cdef enum:
    NOTHING = 0  # the item that stands for a missing part
    NO_MORE = -1
    UNKNOWN = -2

cdef struct Cell:
    int shape
    int head
    int end

cdef struct Item:
    double score
    Cell cell
    int inner  # the two items that it is made of; `inner` is the one that holds the head
    int outer
    int last_arc  # the ARC item of the head's outermost child
    int next  # the next best item of its cell

ctypedef pair[int, int] Pair
ctypedef pair[double, Pair] Candidate
ctypedef priority_queue[Candidate] Frontier


cdef class Chart:
    cdef bint second_order
    cdef int beam_width
    cdef int size
    cdef const double* scores
    cdef const uint8_t* kept
    cdef vector[uint8_t] spanned
    cdef vector[uint8_t] joined
    cdef vector[int] best_items
    cdef vector[Item] items
    cdef vector[Candidate] candidates
    cdef vector[Candidate] chosen
    cdef Frontier beam
    cdef unordered_map[int, Frontier] frontiers

    cdef int search(self, const double* scores, const uint8_t* kept, int length) except -3 nogil
    cdef int next_best(self, int item) except -3 nogil
    cdef void read_heads(self, int item, int* heads) noexcept nogil
    cdef int list_trees(self, int item, int index, int first, Trees trees) except -1 nogil
    cdef double part_scores(self, Cell cell, int inner, int outer) noexcept nogil

    cdef int _find_possible_cells(self) except -1 nogil
    cdef int _best(self, int shape, int head, int end) except -3 nogil
    cdef int _gather_candidates(self, Cell cell) except -1 nogil
    cdef Candidate _combine(self, Cell cell, int inner, int outer) noexcept nogil
    cdef int _add_item(self, Cell cell, const Candidate& candidate) except -1 nogil
    cdef int _fill_beam(self, Cell cell, size_t start) except -1 nogil
    cdef int _push_neighbours(self, Cell cell, Pair parts, Frontier* frontier) except -1 nogil
