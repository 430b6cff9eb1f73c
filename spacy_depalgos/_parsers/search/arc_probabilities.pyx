"""A network's arc scores as probabilities, from which transition parsers score their actions.

An arc's own score is not enough for them: a word may take its head only when it has all its
children, and the score of waiting is that of all the arcs that it leaves open.
"""

from libc.math cimport INFINITY, expf

from ..._docs.arrays cimport Batch, address

import numpy as np

# Most arcs lie further than this below their word's best. They all count as equally unlikely.
cdef float LARGEST_GAP = 12, SMALLEST = 5e-6


cdef class ArcProbabilities:
    cdef int load(self, const Sentence& sentence) except -1 nogil:
        """Take a softmax of the sentence's bias over each word's heads."""
        cdef int head, child, size = sentence.length + 1
        cdef float gap
        self.size = size
        self.arcs.resize(size * size)
        self.best.assign(size, -INFINITY)
        self.totals.assign(size, 0)
        cdef float* arcs = self.arcs.data()
        cdef float* best = self.best.data()
        cdef float* totals = self.totals.data()
        for child in range(size * size):
            arcs[child] = sentence.bias[child]
        for head in range(size):
            arcs[head * size + head] = -INFINITY
            for child in range(1, size):
                best[child] = max(best[child], arcs[head * size + child])
        for head in range(size):
            for child in range(1, size):
                gap = best[child] - arcs[head * size + child]
                arcs[head * size + child] = expf(-gap) if gap < LARGEST_GAP else SMALLEST
                totals[child] += arcs[head * size + child]
        for head in range(size):
            arcs[head * size] = 0
            for child in range(1, size):
                arcs[head * size + child] /= totals[child]
        return 0


def nearest_heads(Batch batch not None):
    """float32 [words, 3]: how likely the head is the word before, the word after, or the root."""
    batch.require_biases()
    found = np.zeros((batch.n_words, 3), "float32")
    cdef float* row = <float*>address(found, "float32", found.size)
    cdef ArcProbabilities probabilities = ArcProbabilities()
    cdef Sentence sentence
    cdef int index, word
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, sentence)
            probabilities.load(sentence)
            for word in range(1, sentence.length + 1):
                if word > 1:
                    row[0] = probabilities.arc(word - 1, word)
                if word < sentence.length:
                    row[1] = probabilities.arc(word + 1, word)
                row[2] = probabilities.arc(0, word)
                row += 3
    return found
