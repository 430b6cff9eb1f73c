"""The forward pass of some layers of bilstm.py, compiled, for a group of sentences at a time."""

cimport cython
from libc.string cimport memcpy, memset

from ..._core.key_map cimport KeyMap
from .products cimport Packed, choose_kernels

cdef enum:
    FEW_SENTENCES = 6
    ROWS_ROUNDED = 16  # at a time, which stay in the first cache


cdef class LstmStack:
    """`layers` has, for each layer, the input and the recurrent `Packed` of each direction."""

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


@cython.final
cdef class LstmPass:
    """The working memory of one thread."""

    cdef int run(
        self, const float* vectors, const int* types, const int* lengths, int count, float* results
    ) except -1 nogil:
        """The sentences lie end to end, longest first. Word i has the input `vectors[types[i]]`,
        or without types `vectors[i]`."""
        cdef int depth, word, sentence, width = self.network.widths[0]
        self.vectors, self.types, self.lengths, self.results = vectors, types, lengths, results
        self.n_words = 0
        self.starts.clear()
        for sentence in range(count):
            self.starts.push_back(self.n_words)
            self.n_words += lengths[sentence]
        if self.network.matrices.empty() or width == self.network.widths[1]:
            for word in range(self.n_words):
                memcpy(self.state_of(word), self.vector_of(word), width * sizeof(float))
        # A layer reads its input once it is rounded, so its output can take the same place.
        for depth in range(<int>self.network.widths.size() - 1):
            self.round_inputs(depth)
            self.run_direction(depth, 0)
            self.run_direction(depth, 1)
        return 0

    cdef inline const float* vector_of(self, int word) noexcept nogil:
        cdef Py_ssize_t row = self.types[word] if self.types else word
        return self.vectors + row * self.network.widths[0]

    cdef inline float* state_of(self, Py_ssize_t word) noexcept nogil:
        return self.results + word * self.network.widths.back()

    cdef int round_inputs(self, int depth) except -1 nogil:
        """The first layer's input depends on the word alone, so each type gets one row."""
        cdef Kernels* kernels = &self.network.kernels
        cdef Matrix* weights = &self.network.matrices[4 * depth]
        cdef KeyMap row_of
        cdef int word, size
        cdef const float* values = self.vectors if depth == 0 else <const float*>self.results
        self.inputs.reset(weights[0], self.n_words)
        self.sources.resize(self.n_words)
        if self.types == NULL or depth:
            for word in range(self.n_words):
                self.sources[word] = word
            self.n_sources, word = self.n_words, 0
            while word < self.n_words:
                size = min(self.n_words - word, <int>ROWS_ROUNDED)
                self.inputs.set(word, size, kernels[0], weights[0], values, weights.inputs)
                word, values = word + size, values + size * weights.inputs
            return 0
        self.n_sources = 0
        for word in range(self.n_words):
            self.sources[word] = row_of.get(self.types[word], self.n_sources)
            if self.sources[word] == self.n_sources:
                row_of.set(self.types[word], self.n_sources)
                self.inputs.set(self.n_sources, 1, kernels[0], weights[0], self.vector_of(word), 0)
                self.n_sources += 1
        return 0

    cdef int run_direction(self, int depth, int backward) except -1 nogil:
        cdef Kernels* kernels = &self.network.kernels
        cdef Matrix* weights = &self.network.matrices[4 * depth + 2 * backward]
        cdef Matrix* recurrent = weights + 1
        cdef Py_ssize_t width = recurrent.inputs, stride = weights.outputs
        cdef int step, slot, source, active = self.starts.size()
        # A few sentences would read the whole matrix for a row or two at each step.
        cdef bint shared = self.n_sources < self.n_words or active < FEW_SENTENCES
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
            if step:
                kernels.multiply(recurrent[0], self.rows.data(), active)
            for slot in range(active if shared and not step else 0):
                memcpy(self.rows[slot].out, self.rows[slot].start, stride * sizeof(float))
            for slot in range(active):
                row = outputs + slot * width
                kernels.step_cells(gates + slot * stride, width, cells + slot * width, row)
                self.keep(row, depth, self.word_at(slot, step, backward), backward)
            self.fed_back.set(0, active, kernels[0], recurrent[0], outputs, width)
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
