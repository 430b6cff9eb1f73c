"""The heads of ../architecture.py, compiled: from the encoder's states to trees and tags."""

from libc.math cimport expf, logf
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address
from ..._linear.classes cimport Classes
from .products cimport PATH_LANES, Floats, Kernels, Packed, Trie, choose_kernels

import numpy as np

cdef enum:
    WORDS_PER_LABEL_PASS = 12  # a word has thousands of queries, which must stay in the cache


def best_classes(Classes classes not None, scores, str kernels=None):
    """The best class for each row of float32 [words, the classes' width]."""
    cdef Py_ssize_t word = 0, count = len(scores)
    cdef const float* rows = <float*>address(scores, "float32", count * classes.width)
    best = np.empty(count, "int32")
    cdef int* out = <int*>address(best, "int32", count)
    cdef Kernels chosen = choose_kernels(kernels)
    cdef Trie trie
    trie.inner, trie.n_inner = <int*>classes._beginnings.data(), classes._beginnings.size()
    trie.leaves, trie.n_leaves = <int*>classes._endings.data(), classes.count
    trie.width = classes.width
    cdef Floats memory
    cdef float* scratch = memory.reserve(<size_t>(trie.width + trie.n_inner) * PATH_LANES)
    cdef int size
    with nogil:
        while word < count:
            size = min(count - word, <int>PATH_LANES)
            chosen.best_paths(trie, rows + word * trie.width, size, scratch, out + word)
            word += size
    return best


cdef class TreeScorer:
    """`distances[d]` is the class of a head d - reach words after its dependent, and its last item
    is that of the root."""

    cdef Kernels kernels
    cdef Packed projection, arc_query, label_query
    cdef vector[float] root
    cdef vector[int] distances
    cdef int arc_width, label_width, n_labels
    cdef float leak, floor

    def __init__(
        self,
        Packed projection not None,
        Packed arc_query not None,
        Packed label_query not None,
        root,
        distances,
        float leak,
        float floor,
        str kernels=None,
    ):
        self.kernels, self.projection = choose_kernels(kernels), projection
        self.arc_query, self.label_query = arc_query, label_query
        self.root, self.distances, self.leak, self.floor = root, distances, leak, floor
        self.arc_width, self.label_width = arc_query.n_inputs, label_query.n_inputs
        self.n_labels = label_query.n_outputs // (self.label_width + 1)
        if not (
            projection.n_outputs == 2 * len(root)
            and len(root) == self.arc_width + self.label_width
            and 0 <= min(distances) <= max(distances) < arc_query.n_outputs - self.arc_width
            and len(distances) > 1
        ):
            raise ValueError("The network's layers do not fit each other.")

    def score_arcs(self, Batch batch not None, states):
        """Each sentence's log probabilities [head, child], and for the labels each word's vector as
        a dependent and as a head."""
        cdef _Pass run = _Pass.__new__(_Pass)
        cdef Py_ssize_t index, size, count = batch.n_words
        run.network, run.batch = self, batch
        run.states = <float*>address(states, "float32", count * self.projection.n_inputs)
        matrices = []
        for index in range(batch.n_sentences):
            size = batch._offsets[index + 1] - batch._offsets[index] + 1
            matrices.append(np.empty((size, size)))
            run.arcs.push_back(<double*>address(matrices[index], "float64", size * size))
        dependents, heads = np.empty((2, count, self.label_width), "float32")
        run.dependents = <float*>address(dependents, "float32", dependents.size)
        run.heads = <float*>address(heads, "float32", heads.size)
        with nogil:
            for index in range(batch.n_sentences):
                run.score_arcs(index)
        return matrices, dependents, heads

    def score_labels(self, dependents, heads):
        """float32 [words, labels], for each word's vector and that of its head."""
        cdef int width = self.label_width, stride = self.label_query.matrix.outputs, size
        cdef Py_ssize_t word, label, first = 0, count = len(dependents)
        cdef const float* below = <float*>address(dependents, "float32", count * width)
        cdef const float* above = <float*>address(heads, "float32", count * width)
        scores = np.empty((count, self.n_labels), "float32")
        cdef float* out = <float*>address(scores, "float32", scores.size)
        cdef Floats memory
        cdef float* queries = memory.reserve(<size_t>WORDS_PER_LABEL_PASS * stride)
        with nogil:
            while first < count:
                size = min(count - first, <int>WORDS_PER_LABEL_PASS)
                self.label_query.apply(self.kernels, below, width, size, queries)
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
    """The working memory of one call."""

    cdef TreeScorer network
    cdef Batch batch
    cdef const float* states
    cdef vector[double*] arcs
    cdef float* dependents
    cdef float* heads
    cdef Floats role_memory, query_memory, score_memory
    cdef float* roles

    cdef int project(self, int first, int length) except -1 nogil:
        """Fill `roles` with each word as a dependent and as a head, after a row for the root."""
        cdef int word, width = self.network.projection.n_inputs, half = self.network.root.size()
        cdef int stride = self.network.projection.matrix.outputs, split = self.network.arc_width
        cdef Py_ssize_t index, at, size = self.network.label_width
        cdef float leak = self.network.leak
        cdef float* roles = self.role_memory.reserve((length + 1) * stride)
        self.roles = roles
        cdef const float* states = self.states + <Py_ssize_t>first * width
        self.network.projection.apply(self.network.kernels, states, width, length, roles + stride)
        for index in range(stride, (length + 1) * stride):
            roles[index] = max(roles[index], leak * roles[index])
        memcpy(roles + half, self.network.root.data(), half * sizeof(float))
        for word in range(length):
            at, roles = (first + word) * size, roles + stride
            memcpy(self.dependents + at, roles + split, size * sizeof(float))
            memcpy(self.heads + at, roles + half + split, size * sizeof(float))
        return 0

    cdef int score_arcs(self, int index) except -1 nogil:
        cdef int child, head, width = self.network.arc_width
        cdef int first = self.batch._offsets[index], length = self.batch._offsets[index + 1] - first
        cdef int stride = self.network.projection.matrix.outputs, half = self.network.root.size()
        cdef int query_stride = self.network.arc_query.matrix.outputs, size = length + 1
        cdef int reach = (self.network.distances.size() - 2) // 2
        cdef const int* distances = &self.network.distances[reach]
        cdef double* arcs = self.arcs[index]
        cdef const float* query
        cdef float best, total, floor = self.network.floor
        self.project(first, length)
        cdef float* queries = self.query_memory.reserve(length * query_stride)
        cdef float* scores = self.score_memory.reserve(size)
        self.network.arc_query.apply(
            self.network.kernels, &self.roles[stride], stride, length, queries
        )
        for child in range(1, size):
            query = queries + (child - 1) * query_stride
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
