from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .arrays cimport Sentence


cdef enum:
    N_WORD_SLOTS = 9
    N_WORD_VALUES = 8
    WORD_CONTEXT = N_WORD_SLOTS + N_WORD_VALUES


cdef inline uint32_t tag_bits(uint32_t tag) noexcept nogil:
    """A tag as two of 32 bits, so that different sets of tags seldom look alike."""
    return 1u << (tag >> 27) | 1u << (tag & 31)


cdef int describe_words(const Sentence& sentence, vector[int]& contexts) except -1 nogil
