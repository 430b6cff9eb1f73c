"""The forward pass of some layers of bilstm.py, compiled, for a group of sentences at a time."""

from libc.string cimport memcpy, memset
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address
from ..._core.key_map cimport KeyMap
from .products cimport Floats, Kernels, Matrix, Packed, RoundedRows, Row, choose_kernels

import numpy as np

cdef enum:
    # A group is read together, and is small enough to stay near the core.
    GROUP_SENTENCES = 48
    GROUP_WORDS = 1200
    FEW_SENTENCES = 6


cdef class LstmStack:
    """`layers` has, for each layer, the input and the recurrent `Packed` of each direction."""

    cdef Kernels kernels
    cdef list layers
    cdef vector[Matrix] matrices  # four for each layer
    cdef vector[int] widths  # of the inputs, and then of each layer's output

    def __init__(self, list layers, int n_inputs, str kernels=None):
        self.kernels, self.layers = choose_kernels(kernels), layers
        self.widths.push_back(n_inputs)
        for layer in layers:
            width = layers[0][1].n_inputs
            shapes = [(packed.n_inputs, packed.n_outputs) for packed in layer]
            if shapes != [(self.widths.back(), 4 * width), (width, 4 * width)] * 2:
                raise ValueError("The network's layers do not fit each other.")
            for packed in layer:
                self.matrices.push_back((<Packed?>packed).matrix)
            self.widths.push_back(2 * width)

    @property
    def n_outputs(self):
        return self.widths.back()

    def __call__(self, Batch batch not None, vectors, types=None):
        """float32 [words, n_outputs]. Word i has the input `vectors[types[i]]`, or `vectors[i]`."""
        cdef _Pass run = _Pass.__new__(_Pass)
        cdef Py_ssize_t index, count = batch.n_words, rows = len(vectors)
        run.network, run.batch, run.has_types = self, batch, types is not None
        types = np.arange(count, dtype=np.int32) if types is None else types
        run.vectors = <float*>address(vectors, "float32", rows * self.widths[0])
        run.types = <int*>address(types, "int32", count)
        for index in range(count):
            if not 0 <= run.types[index] < rows:
                raise ValueError("A word has no vector.")
        states = np.empty((count, self.widths.back()), "float32")
        run.results = <float*>address(states, "float32", states.size)
        with nogil:
            run.run()
        return states


cdef class _Pass:
    """The working memory of one call. The words of a group lie end to end, longest sentence first,
    so that the sentences that are still being read are always the first."""

    cdef LstmStack network
    cdef Batch batch
    cdef const float* vectors
    cdef const int* types
    cdef bint has_types
    cdef float* results

    cdef vector[int] sentences, starts, lengths
    cdef vector[int] words  # where each word of the group is in the batch
    cdef vector[int] sources  # each word's row of `inputs`
    cdef int n_sources
    cdef Floats shared_gates, gates, cells, outputs
    cdef RoundedRows inputs, fed_back
    cdef vector[Row] rows

    cdef int run(self) except -1 nogil:
        cdef vector[pair[int, int]] order
        cdef const int* offsets = self.batch._offsets
        cdef int index, word, sentence
        for index in range(self.batch.n_sentences):
            order.push_back(pair[int, int](offsets[index] - offsets[index + 1], index))
        sort(order.begin(), order.end())
        for index in range(<int>order.size()):
            sentence = order[index].second
            self.sentences.push_back(sentence)
            self.starts.push_back(self.words.size())
            self.lengths.push_back(-order[index].first)
            for word in range(offsets[sentence], offsets[sentence + 1]):
                self.words.push_back(word)
            if (
                index + 1 == <int>order.size()
                or self.sentences.size() == GROUP_SENTENCES
                or (self.words.size() >= GROUP_WORDS and self.sentences.size() % 6 == 0)
            ):
                self.run_group()
                self.sentences.clear()
                self.starts.clear()
                self.lengths.clear()
                self.words.clear()
        return 0

    cdef int run_group(self) except -1 nogil:
        """A layer reads its input once it is rounded, so its output can take the same place."""
        cdef int depth, word, width = self.network.widths[0]
        if self.network.matrices.empty() or width == self.network.widths[1]:
            for word in self.words:
                memcpy(self.state_of(word), self.vector_of(word), width * sizeof(float))
        for depth in range(<int>self.network.widths.size() - 1):
            self.round_inputs(depth)
            self.run_direction(depth, 0)
            self.run_direction(depth, 1)
        return 0

    cdef inline const float* vector_of(self, int word) noexcept nogil:
        return self.vectors + <Py_ssize_t>self.types[word] * self.network.widths[0]

    cdef inline float* state_of(self, Py_ssize_t word) noexcept nogil:
        return self.results + word * self.network.widths.back()

    cdef int round_inputs(self, int depth) except -1 nogil:
        """The first layer's input depends on the word alone, so each type gets one row."""
        cdef Matrix* weights = &self.network.matrices[4 * depth]
        cdef KeyMap row_of
        cdef bint by_type = self.has_types and depth == 0
        cdef int word
        cdef const float* values
        self.inputs.reset(weights[0], self.words.size())
        self.sources.clear()
        self.n_sources = 0
        for word in self.words:
            self.sources.push_back(row_of.get(self.types[word], self.n_sources))
            if self.sources.back() < self.n_sources:
                continue
            if by_type:
                row_of.set(self.types[word], self.n_sources)
            values = self.vector_of(word)
            if depth:
                values = self.state_of(word)
            self.inputs.set(self.n_sources, self.network.kernels, weights[0], values)
            self.n_sources += 1
        return 0

    cdef int run_direction(self, int depth, int backward) except -1 nogil:
        cdef Kernels* kernels = &self.network.kernels
        cdef Matrix* weights = &self.network.matrices[4 * depth + 2 * backward]
        cdef Matrix* recurrent = weights + 1
        cdef Py_ssize_t width = recurrent.inputs, stride = weights.outputs
        cdef int step, slot, source, active = self.sentences.size()
        # A few sentences would read the whole matrix for a row or two at each step.
        cdef bint shared = self.n_sources < <int>self.words.size() or active < FEW_SENTENCES
        cdef float* shared_gates = self.shared_gates.reserve(shared * self.n_sources * stride)
        cdef float* gates = self.gates.reserve(active * stride)
        cdef float* cells = self.cells.reserve(active * width)
        cdef float* outputs = self.outputs.reserve(active * width)
        cdef float* row
        memset(cells, 0, active * width * sizeof(float))
        self.rows.resize(max(active, self.n_sources))
        self.fed_back.reset(recurrent[0], active)
        if shared:
            for source in range(self.n_sources):
                row = shared_gates + source * stride
                self.rows[source] = self.inputs.product(source, weights.bias, row)
            kernels.multiply(weights[0], self.rows.data(), self.n_sources)
        for step in range(self.lengths[0]):
            while self.lengths[active - 1] <= step:
                active -= 1
            for slot in range(0 if shared else active):
                source = self.sources[self.word_at(slot, step, backward)]
                self.rows[slot] = self.inputs.product(source, weights.bias, gates + slot * stride)
            kernels.multiply(weights[0], self.rows.data(), 0 if shared else active)
            for slot in range(active):
                source = self.sources[self.word_at(slot, step, backward)]
                row = gates + slot * stride
                self.rows[slot] = self.fed_back.product(
                    slot, shared_gates + source * stride if shared else row, row
                )
            if step or shared:
                kernels.multiply(recurrent[0], self.rows.data(), active)
            for slot in range(active):
                row = outputs + slot * width
                kernels.step_cells(gates + slot * stride, width, cells + slot * width, row)
                self.keep(row, depth, self.words[self.word_at(slot, step, backward)], backward)
            for slot in range(active):
                self.fed_back.set(slot, kernels[0], recurrent[0], outputs + slot * width)
        return 0

    cdef inline void keep(self, const float* row, int depth, int word, int backward) noexcept nogil:
        """A layer that is as wide as its input adds to it."""
        cdef Py_ssize_t index, width = self.network.widths.back() // 2
        cdef float* state = self.state_of(word) + backward * width
        if self.network.widths[depth] == 2 * width:
            for index in range(width):
                state[index] += row[index]
        else:
            memcpy(state, row, width * sizeof(float))

    cdef inline int word_at(self, int slot, int step, int backward) noexcept nogil:
        return self.starts[slot] + (self.lengths[slot] - 1 - step if backward else step)
