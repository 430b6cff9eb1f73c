from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence


cdef enum Transition:
    SHIFT
    LEFT_ARC
    RIGHT_ARC
    SWAP
    N_TRANSITIONS

cdef enum:
    N_SLOTS = 22
    N_VALUES = 11

# A word with the subtree built under it, as a cell of a linked list that states share.
cdef struct Cell:
    int word
    int next  # the cell below it on the stack, or behind it in the buffer; 0 ends the list
    int left  # outermost child
    int left2
    int left_left
    int right
    int right2
    int right_left
    int n_left
    int n_right
    int start  # first and last word of the subtree
    int end
    uint32_t left_tags
    uint32_t right_tags

cdef struct Configuration:
    int stack
    int swapped  # words that SWAP returned: the front of the buffer
    int unread  # the first word that was never shifted
    int head  # the arc that the last transition made; child is 0 if it made none
    int child


cdef class SwapSystem:
    cdef bint swapping
    cdef Sentence sentence
    cdef vector[Cell] cells
    cdef vector[int] punctuation

    cdef int start(self, Configuration& state) except -1 nogil
    cdef bint is_final(self, const Configuration& state) noexcept nogil
    cdef int allowed(self, const Configuration& state) noexcept nogil
    cdef int front(self, const Configuration& state) noexcept nogil
    cdef int apply(self, Configuration& state, int transition) except -1 nogil
    cdef void describe(self, const Configuration& state, int* context) noexcept nogil
