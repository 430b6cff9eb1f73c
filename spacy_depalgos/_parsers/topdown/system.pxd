from libc.stdint cimport uint8_t, uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence


cdef enum Action:
    PREDICT_LEFT
    PREDICT_RIGHT
    SCAN
    COMPLETE
    N_ACTIONS

cdef enum:
    N_SLOTS = 14
    N_VALUES = 12
    CONTEXT_SIZE = N_SLOTS + N_VALUES

# All that rules and features read of a state. States with equal signatures merge.
cdef struct Signature:
    int head  # h, the root of the top tree
    int front  # i, the front of the queue
    int limit  # j, the exclusive right limit for predictions
    int start  # the first word of the top tree
    int first_child
    int last_child
    int last_start
    int n_left
    int n_right
    uint32_t left_tags
    uint32_t right_tags
    int parent
    int elder  # the parent's child before `head`
    int parent_start
    int grandparent

cdef struct Move:
    int action
    int child  # the word predicted, or NONE


cdef class First:
    cdef unordered_map[uint32_t, int] _index_of_tag
    cdef vector[uint8_t] _begins
    cdef int _n_tags

    cdef int index_of(self, uint32_t tag) noexcept nogil
    cdef bint allows(self, int head_tag, int first_tag) noexcept nogil


cdef class TopDownSystem:
    cdef Sentence* sentence
    cdef vector[int] punctuation
    cdef vector[uint32_t] tags_between

    cdef int start(self, Sentence* sentence, Signature& state) except -1 nogil
    cdef int prediction_end(self, const Signature& state) noexcept nogil
    cdef bint can_complete(self, const Signature& state) noexcept nogil
    cdef Signature predict(self, const Signature& state, int child) noexcept nogil
    cdef Signature complete(
        self, const Signature& state, const Signature& predictor
    ) noexcept nogil
    cdef void describe(self, const Signature& state, int* context) noexcept nogil
    cdef void describe_child(self, const Signature& state, int child, int* context) noexcept nogil


cdef int derive(const int* heads, int length, vector[Move]& moves) except -1 nogil
