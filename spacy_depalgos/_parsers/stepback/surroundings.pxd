from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence


cdef enum:
    N_WORD_SLOTS = 9
    N_WORD_VALUES = 8
    WORD_CONTEXT = N_WORD_SLOTS + N_WORD_VALUES


cdef int describe_words(const Sentence& sentence, vector[int]& contexts) except -1 nogil
