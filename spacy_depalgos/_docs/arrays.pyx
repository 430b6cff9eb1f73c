"""What goes into a decoder and what comes out, checked before any pointer is taken."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

cnp.import_array()

# Comparing a dtype with its name would parse the name each time.
cdef dict dtypes = {}
cdef int COPIED = cnp.NPY_ARRAY_DEFAULT | cnp.NPY_ARRAY_ENSURECOPY | cnp.NPY_ARRAY_FORCECAST


cdef inline cnp.dtype _dtype(str name):
    found = dtypes.get(name)
    if found is None:
        found = dtypes[name] = np.dtype(name)
    return <cnp.dtype>found


cdef void* address(object array, str dtype, Py_ssize_t size) except NULL:
    """The data of a contiguous array of exactly `size` items. The caller keeps it alive."""
    cdef cnp.dtype wanted = _dtype(dtype)
    if not (
        cnp.PyArray_Check(array)
        and ((<cnp.ndarray>array).descr is wanted or array.dtype == wanted)
        and cnp.PyArray_SIZE(<cnp.ndarray>array) == size
    ):
        found = f"{np.size(array)} of {getattr(array, 'dtype', type(array))}"
        raise ValueError(f"Expected an array of {size} {dtype} values, got {found}.")
    if not cnp.PyArray_IS_C_CONTIGUOUS(<cnp.ndarray>array):
        raise ValueError("Expected an array that is C-contiguous.")
    return cnp.PyArray_DATA(<cnp.ndarray>array)


cdef object new_array(str dtype, Py_ssize_t rows, Py_ssize_t columns=-1):
    """As `np.empty`, which takes longer than most loops over one sentence."""
    cdef cnp.npy_intp shape[2]
    shape[:] = [rows, columns]
    return cnp.PyArray_EMPTY(1 if columns < 0 else 2, shape, _dtype(dtype).type_num, False)


cdef object new_zeros(str dtype, Py_ssize_t rows, Py_ssize_t columns=-1):
    cdef cnp.npy_intp shape[2]
    shape[:] = [rows, columns]
    return cnp.PyArray_ZEROS(1 if columns < 0 else 2, shape, _dtype(dtype).type_num, False)


cdef Py_ssize_t width_of(object array) except -1:
    if not cnp.PyArray_Check(array) or cnp.PyArray_NDIM(<cnp.ndarray>array) != 2:
        raise ValueError("Expected an array of two dimensions.")
    return cnp.PyArray_DIM(<cnp.ndarray>array, 1)


cdef class Batch:
    """Sentences, none empty: `words[offsets[i]:offsets[i + 1]]` are the rows of sentence i.

    `biases[i]`, if not None, is a float64 matrix [head, child] over 0..n that is added to the
    arc scores. `constrained[i]` says that it encodes constraints, so that no arc may be ruled out.
    """

    def __init__(self, words, offsets, biases=None, constrained=None):
        self.n_words, self.n_columns = len(words), width_of(words)
        if self.n_columns < FIXED_COLUMNS:
            raise ValueError(f"A batch needs at least {<int>FIXED_COLUMNS} columns.")
        self.words, self.offsets = words, cnp.PyArray_FROM_OTF(offsets, cnp.NPY_INT, COPIED)
        self.n_sentences = len(self.offsets) - 1
        self._words = <uint32_t*>address(words, "uint32", <size_t>self.n_words * self.n_columns)
        self._offsets = <int*>address(self.offsets, "int32", self.n_sentences + 1)
        if not _rise_to(self._offsets, self.n_sentences, self.n_words):
            raise ValueError("Sentence offsets must rise from 0 to the number of words.")
        if biases is None:
            return
        cdef Py_ssize_t index, n
        self.biases = tuple(biases)
        self.constrained = tuple([False] * self.n_sentences if constrained is None else constrained)
        if not len(self.biases) == len(self.constrained) == self.n_sentences:
            raise ValueError("There must be a matrix of arc scores, or None, for each sentence.")
        for index in range(self.n_sentences):
            bias, flag = self.biases[index], self.constrained[index]
            n = self._offsets[index + 1] - self._offsets[index] + 1
            self._constrained.push_back(bool(flag))
            if bias is None:
                self._biases.push_back(NULL)
                continue
            self._biases.push_back(<double*>address(bias, "float64", n * n))
            if not _all_finite(self._biases.back(), n * n):
                raise ValueError("Arc scores must be finite.")

    @property
    def lengths(self):
        return self.offsets[1:] - self.offsets[:-1]

    def word_indices(self, sentences):
        """Where the words of the given sentences are, in the given order."""
        lengths = self.lengths[sentences]
        shifts = self.offsets[sentences] - (np.cumsum(lengths) - lengths)
        return np.repeat(shifts, lengths) + np.arange(lengths.sum())

    def select(self, sentences):
        """A batch of the given sentences, in the given order."""
        words = self.words.take(self.word_indices(sentences), axis=0)
        offsets = np.append(0, np.cumsum(self.lengths[sentences]))
        if self.biases is None:
            return Batch(words, offsets)
        biases = [self.biases[i] for i in sentences]
        return Batch(words, offsets, biases, [self.constrained[i] for i in sentences])

    def between(self, first, end):
        """A batch of consecutive sentences, which shares its words with this one."""
        words = self.words[self.offsets[first] : self.offsets[end]]
        offsets = self.offsets[first : end + 1] - self.offsets[first]
        if self.biases is None:
            return Batch(words, offsets)
        return Batch(words, offsets, self.biases[first:end], self.constrained[first:end])

    cdef int load(self, int index, Sentence& sentence) except -1 nogil:
        cdef int first = self._offsets[index]
        sentence.load(self._words, first, self._offsets[index + 1] - first, self.n_columns)
        sentence.bias = NULL
        sentence.constrained = False
        if not self._biases.empty():
            sentence.bias = self._biases[index]
            sentence.constrained = self._constrained[index]
        return 0

    cdef const int* checked_trees(self, object heads) except NULL:
        """`heads` (1..n in each sentence, 0 for its root), once they are known to be trees."""
        cdef const int* data = <int*>address(heads, "int32", self.n_words)
        cdef vector[int] visitor
        cdef int index, first
        for index in range(self.n_sentences):
            first = self._offsets[index]
            if not is_tree(data + first, self._offsets[index + 1] - first, visitor):
                raise ValueError(f"The heads of sentence {index} are not a tree with one root.")
        return data

    cdef int require_biases(self) except -1:
        if self.biases is None or any(bias is None for bias in self.biases):
            raise ValueError("Every sentence needs a matrix of arc scores.")
        return 0


def blank_batch(offsets):
    """Sentences for compiled code that reads nothing of their words."""
    return Batch(new_zeros("uint32", offsets[-1], FIXED_COLUMNS), offsets)


cdef bint _rise_to(const int* offsets, int count, int end) noexcept:
    cdef int index
    for index in range(count):
        if offsets[index + 1] <= offsets[index]:
            return False
    return count >= 0 and offsets[0] == 0 and offsets[count] == end


cdef bint _all_finite(const double* values, Py_ssize_t count) noexcept:
    cdef Py_ssize_t index
    cdef uint64_t bits, carries = 0
    for index in range(count):  # Only an exponent that is all ones carries into the sign.
        memcpy(&bits, values + index, sizeof(bits))
        carries |= (bits & 0x7FFULL << 52) + (1ULL << 52)
    return not carries >> 63


cdef bint is_tree(const int* heads, int length, vector[int]& visitor) except -1 nogil:
    """Whether these heads, of words 1..length, have one root and no cycle."""
    cdef int word, ancestor, roots = 0
    for word in range(length):
        if not 0 <= heads[word] <= length:
            return False
        roots += heads[word] == 0
    visitor.assign(length + 1, 0)
    for word in range(1, length + 1):
        ancestor = word
        while ancestor and not visitor[ancestor]:
            visitor[ancestor] = word
            ancestor = heads[ancestor - 1]
        if visitor[ancestor] == word:
            return False
    return roots == 1


cdef class Trees:
    """Up to k distinct trees for each sentence, best first.

    `heads` is int32 [k, words]: 1..n within the sentence, 0 for its root. `scores` is float64
    [sentences, k], and -inf where there are fewer than k trees.
    """

    def __init__(self, Batch batch not None, int k):
        if k < 1:
            raise ValueError(f"The number of trees must be at least 1, not {k}.")
        self.k, self._n_words = k, batch.n_words
        self.heads = new_zeros("int32", k, batch.n_words)
        self.scores = new_array("float64", batch.n_sentences, k)
        self._heads = <int*>address(self.heads, "int32", <size_t>k * batch.n_words)
        self._scores = <double*>address(self.scores, "float64", <size_t>k * batch.n_sentences)
        cdef Py_ssize_t index
        for index in range(<Py_ssize_t>batch.n_sentences * k):
            self._scores[index] = -INFINITY

    cdef bint add(
        self, int index, int first, int length, const int* heads, double score
    ) noexcept nogil:
        """Append the tree `heads[1..length]` unless it is there already. True if there is room."""
        cdef Py_ssize_t rank
        cdef int* row
        cdef double* scores = self._scores + <Py_ssize_t>index * self.k
        for rank in range(self.k):
            row = self._heads + rank * self._n_words + first
            if scores[rank] == -INFINITY:
                memcpy(row, heads + 1, length * sizeof(int))
                scores[rank] = score
                return rank + 1 < self.k
            if memcmp(row, heads + 1, length * sizeof(int)) == 0:
                return True
        return False
