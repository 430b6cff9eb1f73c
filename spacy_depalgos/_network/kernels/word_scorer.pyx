"""A word head's layers, compiled, and the choice of each word's class."""

from libc.string cimport memcpy

from ..._docs.arrays cimport address
from .products cimport PATH_LANES, Packed, Trie, apply_matrix, choose_kernels

import numpy as np


cdef class WordScorer:
    """It reads each word's state, after `vector_width` values of its vector."""

    def __init__(
        self, list layers, int vector_width, int state_width, float leak, str kernels=None
    ):
        self.kernels, self.layers, self.leak = choose_kernels(kernels), layers, leak
        self.vector_width, self.state_width = vector_width, state_width
        self.n_outputs = vector_width + state_width
        cdef Packed layer
        for layer in layers:
            if layer.n_inputs != self.n_outputs:
                raise ValueError("The network's layers do not fit each other.")
            self.matrices.push_back(layer.matrix)
            self.n_outputs = layer.n_outputs

    cdef float* score(
        self, const float* vectors, const int* types, const float* states, int count, Floats* memory
    ) except NULL nogil:
        """Return rows of `matrices.back().outputs` floats. `memory` is a pair."""
        cdef Py_ssize_t word, at, stride = self.vector_width + self.state_width
        cdef float* rows = <float*>states  # which only later layers change
        cdef float* out
        if self.vector_width:
            rows = memory[1].reserve(count * stride)
        for word in range(count if self.vector_width else 0):
            at, out = <Py_ssize_t>types[word] * self.vector_width, rows + word * stride
            memcpy(out, vectors + at, self.vector_width * sizeof(float))
            at, out = word * self.state_width, out + self.vector_width
            memcpy(out, states + at, self.state_width * sizeof(float))
        cdef size_t depth
        cdef float leak = self.leak
        for depth in range(self.matrices.size()):
            for at in range(count * stride if depth else 0):
                rows[at] = max(rows[at], leak * rows[at])
            out = memory[depth % 2].reserve(count * self.matrices[depth].outputs)
            apply_matrix(self.kernels, self.matrices[depth], rows, stride, count, out)
            rows, stride = out, self.matrices[depth].outputs
        return rows


def best_classes(Classes classes not None, scores, str kernels=None):
    """The best class for each row of float32 [words, the classes' width]."""
    best = np.empty(len(scores), "int32")
    find_best(
        choose_kernels(kernels),
        classes,
        <float*>address(scores, "float32", len(scores) * classes.width),
        classes.width,
        len(scores),
        <int*>address(best, "int32", len(scores)),
    )
    return best


cdef int find_best(
    const Kernels& kernels, Classes classes, const float* rows, int stride, int count, int* out
) except -1 nogil:
    cdef Trie trie
    trie.inner, trie.n_inner = <int*>classes._beginnings.data(), classes._beginnings.size()
    trie.leaves, trie.n_leaves = <int*>classes._endings.data(), classes.count
    trie.width = stride
    cdef Floats memory
    cdef float* scratch = memory.reserve(<size_t>(trie.width + trie.n_inner) * PATH_LANES)
    cdef Py_ssize_t size, word = 0
    while word < count:
        size = min(count - word, <Py_ssize_t>PATH_LANES)
        kernels.best_paths(trie, rows + word * stride, size, scratch, out + word)
        word += size
    return 0
