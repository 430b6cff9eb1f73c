from libc.stdint cimport uint32_t
from libcpp.vector cimport vector


cdef extern from "sentence.h" namespace "depalgos" nogil:
    const int NONE
    const int MAX_OFFSET
    uint32_t mix(uint32_t value)
    int distance_band(int distance)

    cdef cppclass Sentence:
        int length
        int first
        int columns
        const double* bias
        bint constrained
        void load(const uint32_t* words, int first, int length, int columns) except +
        uint32_t get(int word, int column)
        void set(int word, int column, uint32_t value)
        double arc_bias(int head, int child)


# The first columns of every batch; models/columns.py has them all. Decoders fill the four marks
# with what they predict on the way, such as labels.
cdef enum Column:
    MARK_0
    MARK_1
    MARK_2
    MARK_3
    TAG
    POS
    WORD
    KIND
    FIXED_COLUMNS = 23

# The values of the KIND column are mix() of these.
cdef enum Kind:
    LETTERS = 10
    DIGITS
    PUNCTUATION
    OTHER


cdef void* address(object array, str dtype, Py_ssize_t size) except NULL


cdef class Batch:
    cdef readonly object words
    cdef readonly object offsets
    cdef readonly object biases
    cdef readonly object constrained
    cdef readonly int n_sentences
    cdef readonly int n_words
    cdef readonly int n_columns
    cdef const uint32_t* _words
    cdef const int* _offsets
    cdef vector[const double*] _biases
    cdef vector[int] _constrained

    cdef int load(self, int index, Sentence& sentence) except -1 nogil
    cdef const int* checked_trees(self, object heads) except NULL


cdef class Trees:
    cdef readonly object heads
    cdef readonly object scores
    cdef readonly int k
    cdef int _n_words
    cdef int* _heads
    cdef double* _scores

    cdef bint add(
        self, int index, int first, int length, const int* heads, double score
    ) noexcept nogil
