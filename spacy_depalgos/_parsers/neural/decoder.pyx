"""The forward pass of ../biaffine/model.py, compiled, for a group of sentences at a time."""

from libc.math cimport expf, logf
from libc.stdint cimport int16_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._core.arrays cimport Batch, address
from ..._linear.classes cimport Classes
from ..._network.products cimport Kernels, Matrix, Packed, Row, choose_kernels

import numpy as np

cdef enum:
    # A group is read together, and is small enough to stay near the core.
    GROUP_SENTENCES = 48
    GROUP_WORDS = 1200
    FEW_SENTENCES = 6
    WORDS_PER_PASS = 48


cdef class Network:
    """`lstms` has, for each layer, the input and the recurrent `Packed` of each direction.

    `distances[d]` is the class of a head d - reach words after its dependent, and its last item is
    that of the root. Tags are read after `tagged_depth` layers.
    """

    cdef Kernels kernels
    cdef list lstms
    cdef vector[Matrix] matrices  # four for each layer
    cdef vector[int] widths  # of the word vectors, and then of each layer's output
    cdef Packed tagger, projection, arc_query, label_query
    cdef Classes tags
    cdef vector[float] root
    cdef vector[int] distances
    cdef int tagged_depth, arc_width, label_width, n_labels
    cdef float leak, floor

    def __init__(
        self,
        list lstms,
        int tagged_depth,
        Packed tagger not None,
        Classes tags not None,
        Packed projection not None,
        Packed arc_query not None,
        Packed label_query not None,
        root,
        distances,
        float leak,
        float floor,
        str kernels=None,
    ):
        self.kernels, self.lstms, self.tagged_depth = choose_kernels(kernels), lstms, tagged_depth
        self.tagger, self.tags, self.projection = tagger, tags, projection
        self.arc_query, self.label_query = arc_query, label_query
        self.root, self.distances, self.leak, self.floor = root, distances, leak, floor
        self.arc_width, self.label_width = arc_query.n_inputs, label_query.n_inputs
        self.n_labels = label_query.n_outputs // (self.label_width + 1)
        self.widths.push_back(lstms[0][0].n_inputs if lstms else projection.n_inputs)
        fits = 0 <= tagged_depth <= len(lstms)
        for layer in lstms:
            width = layer[1].n_inputs
            shapes = [(packed.n_inputs, packed.n_outputs) for packed in layer]
            fits &= shapes == [(self.widths.back(), 4 * width), (width, 4 * width)] * 2
            for packed in layer:
                self.matrices.push_back((<Packed?>packed).matrix)
            self.widths.push_back(2 * width)
        if not (
            fits
            and (tagger.n_inputs, tagger.n_outputs) == (self.widths[tagged_depth], tags.width)
            and (projection.n_inputs, projection.n_outputs) == (self.widths.back(), 2 * len(root))
            and len(root) == self.arc_width + self.label_width
            and 0 <= min(distances) <= max(distances) < arc_query.n_outputs - self.arc_width
            and len(distances) > 1
        ):
            raise ValueError("The network's layers do not fit each other.")

    def score(self, Batch batch not None, vectors, types):
        """Word i has the vector `vectors[types[i]]`. Return each word's tag, each sentence's log
        probabilities [head, child], and each word's vector as a dependent and as a head."""
        cdef _Pass run = _Pass.__new__(_Pass)
        cdef Py_ssize_t count = batch.n_words
        run.network, run.batch = self, batch
        run.vectors = <float*>address(vectors, "float32", len(vectors) * self.widths[0])
        run.types = <int*>address(types, "int32", count)
        cdef Py_ssize_t index, size
        for index in range(count):
            if not 0 <= run.types[index] < len(vectors):
                raise ValueError("A word has no vector.")
        matrices = []
        for index in range(batch.n_sentences):
            size = batch._offsets[index + 1] - batch._offsets[index] + 1
            matrices.append(np.empty((size, size)))
            run.arcs.push_back(<double*>address(matrices[index], "float64", size * size))
        tags = np.empty(count, "int32")
        dependents, heads = np.empty((2, count, self.label_width), "float32")
        run.tags = <int*>address(tags, "int32", count)
        run.dependents = <float*>address(dependents, "float32", dependents.size)
        run.heads = <float*>address(heads, "float32", heads.size)
        with nogil:
            run.run()
        return tags, matrices, dependents, heads

    def score_labels(self, dependents, heads):
        """float32 [words, labels], for each word's vector and that of its head."""
        cdef int width = self.label_width, stride = self.label_query.matrix.outputs, size
        cdef Py_ssize_t word, label, first = 0, count = len(dependents)
        cdef const float* below = <float*>address(dependents, "float32", count * width)
        cdef const float* above = <float*>address(heads, "float32", count * width)
        scores = np.empty((count, self.n_labels), "float32")
        cdef float* out = <float*>address(scores, "float32", scores.size)
        cdef vector[float] queries
        queries.resize(<int>WORDS_PER_PASS * stride)
        with nogil:
            while first < count:
                size = min(count - first, <int>WORDS_PER_PASS)
                self.label_query.apply(self.kernels, below, width, size, &queries[0])
                for word in range(size):
                    self.kernels.dot_rows(
                        above, &queries[word * stride], width, width + 1, self.n_labels, out
                    )
                    for label in range(self.n_labels):
                        out[label] += queries[word * stride + label * (width + 1) + width]
                    above, out = above + width, out + self.n_labels
                first, below = first + size, below + size * width
        return scores


cdef class _Pass:
    """The working memory of one call. The words of a group lie end to end, longest sentence first,
    so that the sentences that are still being read are always the first."""

    cdef Network network
    cdef Batch batch
    cdef const float* vectors
    cdef const int* types
    cdef int* tags
    cdef vector[double*] arcs
    cdef float* dependents
    cdef float* heads

    cdef vector[int] sentences, starts, lengths
    cdef vector[int] words  # where each word of the group is in the batch
    cdef vector[int] sources  # each word's row of `inputs`
    cdef vector[float] states, next_states, scales, shared_gates, gates, cells, outputs, scores
    cdef vector[float] roles, queries
    cdef vector[int16_t] inputs, fed_back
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
        cdef int depth, index, width = self.network.widths[0]
        cdef int layers = self.network.widths.size() - 1
        self.states.resize(self.words.size() * width)
        for index in range(<int>self.words.size()):
            memcpy(
                &self.states[index * width],
                self.vectors + <Py_ssize_t>self.types[self.words[index]] * width,
                width * sizeof(float),
            )
        for depth in range(layers + 1):
            if depth == self.network.tagged_depth:
                self.choose_tags(self.network.widths[depth])
            if depth < layers:
                self.run_lstm(depth)
        for index in range(<int>self.sentences.size()):
            self.score_arcs(index)
        return 0

    cdef int quantize_inputs(self, int depth) except -1 nogil:
        """The first layer's input depends on the word alone, so each type gets one row."""
        cdef int word, width = self.network.widths[depth], stride = width + width % 2
        cdef unordered_map[int, int] row_of
        self.inputs.resize(self.words.size() * stride)
        self.sources.clear()
        self.scales.clear()
        for word in range(<int>self.words.size()):
            if depth == 0 and row_of.count(self.types[self.words[word]]):
                self.sources.push_back(row_of[self.types[self.words[word]]])
                continue
            self.sources.push_back(self.scales.size())
            if depth == 0:
                row_of[self.types[self.words[word]]] = self.scales.size()
            self.scales.push_back(
                self.network.kernels.quantize(
                    &self.states[word * width], width, &self.inputs[self.scales.size() * stride]
                )
            )
        return 0

    cdef int run_lstm(self, int depth) except -1 nogil:
        cdef int direction, width = self.network.widths[depth + 1]
        cdef Py_ssize_t index, size = self.words.size() * width
        self.quantize_inputs(depth)
        self.next_states.resize(size)
        for direction in range(2):
            self.run_direction(depth, direction)
        cdef const float* old = self.states.data()
        cdef float* new = self.next_states.data()
        for index in range(size if width == self.network.widths[depth] else 0):
            new[index] += old[index]
        self.states.swap(self.next_states)
        return 0

    cdef int run_direction(self, int depth, int backward) except -1 nogil:
        cdef Kernels* kernels = &self.network.kernels
        cdef Matrix* weights = &self.network.matrices[4 * depth + 2 * backward]
        cdef Matrix* recurrent = weights + 1
        cdef int width = self.network.widths[depth + 1] // 2, stride = weights.outputs
        cdef int step, slot, word, source, active = self.sentences.size()
        # A few sentences would read the whole matrix for a row or two at each step.
        cdef bint shared = self.scales.size() < self.words.size() or active < FEW_SENTENCES
        cdef float* output
        self.rows.resize(max(active, <int>self.scales.size()))
        self.gates.resize(active * stride)
        self.cells.assign(active * width, 0)
        self.fed_back.assign(active * recurrent.inputs, 0)
        self.outputs.assign(active, 0)  # the scales of `fed_back`
        if shared:
            self.shared_gates.resize(self.scales.size() * stride)
            for source in range(<int>self.scales.size()):
                output = &self.shared_gates[source * stride]
                self.rows[source] = self.input_row(weights, source, output)
            kernels.multiply(weights[0], self.rows.data(), self.scales.size())
        for step in range(self.lengths[0]):
            while self.lengths[active - 1] <= step:
                active -= 1
            for slot in range(0 if shared else active):
                source = self.sources[self.word_at(slot, step, backward)]
                self.rows[slot] = self.input_row(weights, source, &self.gates[slot * stride])
            kernels.multiply(weights[0], self.rows.data(), 0 if shared else active)
            for slot in range(active):
                source = self.sources[self.word_at(slot, step, backward)]
                self.rows[slot] = Row(
                    &self.fed_back[slot * recurrent.inputs],
                    self.outputs[slot],
                    &self.gates[slot * stride],
                    &self.gates[slot * stride],
                )
                if shared:
                    self.rows[slot].start = &self.shared_gates[source * stride]
            if step or shared:
                kernels.multiply(recurrent[0], self.rows.data(), active)
            for slot in range(active):
                word = self.word_at(slot, step, backward)
                output = &self.next_states[(2 * word + backward) * width]
                kernels.step_cells(
                    &self.gates[slot * stride], width, &self.cells[slot * width], output
                )
                self.outputs[slot] = kernels.quantize(
                    output, width, &self.fed_back[slot * recurrent.inputs]
                )
        return 0

    cdef inline int word_at(self, int slot, int step, int backward) noexcept nogil:
        return self.starts[slot] + (self.lengths[slot] - 1 - step if backward else step)

    cdef inline Row input_row(self, Matrix* weights, int source, float* out) noexcept nogil:
        return Row(&self.inputs[source * weights.inputs], self.scales[source], weights.bias, out)

    cdef int choose_tags(self, int width) except -1 nogil:
        cdef int word, stride = self.network.tagger.matrix.outputs, count = self.words.size()
        cdef float margin
        self.queries.resize(count * stride)
        self.network.tagger.apply(
            self.network.kernels, &self.states[0], width, count, &self.queries[0]
        )
        for word in range(count):
            self.tags[self.words[word]] = self.network.tags.best(
                &self.queries[word * stride], 0, self.network.tags.count, NULL, self.scores, &margin
            )
        return 0

    cdef int project(self, int first, int length) except -1 nogil:
        """Fill `roles` with each word as a dependent and as a head, after a row for the root."""
        cdef int word, width = self.network.widths.back(), half = self.network.root.size()
        cdef int stride = self.network.projection.matrix.outputs, split = self.network.arc_width
        cdef Py_ssize_t index, at, size = self.network.label_width
        cdef float leak = self.network.leak
        self.roles.resize((length + 1) * stride)
        cdef float* roles = self.roles.data()
        self.network.projection.apply(
            self.network.kernels, &self.states[first * width], width, length, roles + stride
        )
        for index in range(stride, (length + 1) * stride):
            roles[index] = max(roles[index], leak * roles[index])
        memcpy(roles + half, self.network.root.data(), half * sizeof(float))
        for word in range(length):
            at, roles = self.words[first + word] * size, roles + stride
            memcpy(self.dependents + at, roles + split, size * sizeof(float))
            memcpy(self.heads + at, roles + half + split, size * sizeof(float))
        return 0

    cdef int score_arcs(self, int index) except -1 nogil:
        cdef int child, head, length = self.lengths[index], width = self.network.arc_width
        cdef int stride = self.network.projection.matrix.outputs, half = self.network.root.size()
        cdef int query_stride = self.network.arc_query.matrix.outputs, size = length + 1
        cdef int reach = (self.network.distances.size() - 2) // 2
        cdef const int* distances = &self.network.distances[reach]
        cdef double* arcs = self.arcs[self.sentences[index]]
        cdef const float* query
        cdef float best, total, floor = self.network.floor
        self.project(self.starts[index], length)
        self.queries.resize(length * query_stride)
        self.scores.resize(size)
        cdef float* scores = self.scores.data()
        self.network.arc_query.apply(
            self.network.kernels, &self.roles[stride], stride, length, &self.queries[0]
        )
        for child in range(1, size):
            query = &self.queries[(child - 1) * query_stride]
            self.network.kernels.dot_rows(query, &self.roles[half], width, stride, size, scores)
            best = scores[0] = scores[0] + query[width + self.network.distances.back()]
            for head in range(1, size):
                scores[head] += query[width + distances[min(max(head - child, -reach), reach)]]
                best = max(best, scores[head]) if head != child else best
            total = 0
            for head in range(size):
                # The rest are too small to change a float sum.
                if head != child and scores[head] > best - 17:
                    total += expf(scores[head] - best)
            best += logf(total)
            for head in range(size):
                total = scores[head] - best
                arcs[head * size + child] = total if head != child and total > floor else floor
        for head in range(size):
            arcs[head * size] = 0
        return 0
