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
        uint32_t get(int word, int column) const
        void set(int word, int column, uint32_t value)
        double arc_bias(int head, int child)


# The first columns of every batch; _linear/columns.py has them all. Decoders fill the four marks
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


cdef inline bint is_punctuation(const Sentence& sentence, int word) noexcept nogil:
    return sentence.get(word, KIND) == mix(PUNCTUATION)


cdef inline int count_punctuation(const Sentence& sentence, vector[int]& counts) except -1 nogil:
    """For each of 0..n, how many words up to and including it are punctuation."""
    cdef int word
    counts.assign(sentence.length + 1, 0)
    for word in range(1, sentence.length + 1):
        counts[word] = counts[word - 1] + is_punctuation(sentence, word)
    return 0


cdef inline uint32_t extend(uint32_t key, uint32_t code) noexcept nogil:
    """A string's key with one more character. Saved weights depend on this."""
    return mix(key * 31 + code)


cdef inline uint32_t tag_bits(uint32_t tag) noexcept nogil:
    """A tag as two of 32 bits, so that different sets of tags seldom look alike."""
    return 1u << (tag >> 27) | 1u << (tag & 31)


cdef void* address(object array, str dtype, Py_ssize_t size) except NULL
cdef object new_array(str dtype, Py_ssize_t rows, Py_ssize_t columns=*)
cdef object new_zeros(str dtype, Py_ssize_t rows, Py_ssize_t columns=*)
cdef Py_ssize_t width_of(object array) except -1
cdef bint is_tree(const int* heads, int length, vector[int]& visitor) except -1 nogil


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
    cdef int require_biases(self) except -1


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
