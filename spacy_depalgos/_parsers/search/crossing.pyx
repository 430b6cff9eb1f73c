"""Which arcs of a tree cross others, in the ways that punctuation should not."""

from libc.stdint cimport uint8_t

from ..._docs.arrays cimport Batch, address

import numpy as np


cdef class Tree:
    """One sentence's heads, 1..length, and which words dominate which."""

    cdef bint is_projective(self) noexcept nogil:
        cdef int word, between, low, high
        for word in range(1, self.length + 1):
            low, high = min(word, self.heads[word]), max(word, self.heads[word])
            for between in range(low + 1, high):
                if not low <= self.heads[between] <= high:
                    return False
        return True

    cdef int measure(self) except -1 nogil:
        """Number the words so that each one's descendants follow it. The methods below, and
        `dominates`, need this after any change of heads."""
        cdef int word, above, place
        self.depths.assign(self.length + 1, 0)
        self.sizes.assign(self.length + 1, 1)
        self.places.assign(self.length + 1, 0)
        for word in range(1, self.length + 1):
            above = word
            while above:
                above = self.heads[above]
                self.depths[word] += 1
                self.sizes[above] += 1
        self.order.assign(1, 0)
        for above in range(self.length + 1):
            place = self.places[self.order[above]] + 1
            for word in range(1, self.length + 1):
                if self.heads[word] == self.order[above]:
                    self.places[word], place = place, place + self.sizes[word]
                    self.order.push_back(word)
        return 0

    cdef int distance(self, int word, int other) noexcept nogil:
        cdef int above = word
        while not self.dominates(above, other):
            above = self.heads[above]
        return self.depths[word] + self.depths[other] - 2 * self.depths[above]

    cdef bint crosses(self, int word, int head) noexcept nogil:
        """Whether an arc from `head` would be non-projective, or make one over `word` so."""
        cdef int other, above, low = min(word, head), high = max(word, head)
        for other in range(low + 1, high):
            if not (self.dominates(head, other) or self.dominates(word, other)):
                return True
        for other in range(1, self.length + 1):
            above = self.heads[other]
            if (
                min(other, above) < word < max(other, above)
                and (low < other < high or low < above < high)
                and not self.dominates(above, head)
            ):
                return True
        return False


def find_crossing(Batch batch not None, heads, asked):
    """For each word of the bool mask `asked`, whether it crosses as no punctuation should."""
    cdef int* trees = <int*>batch.checked_trees(heads)
    cdef const uint8_t* wanted = <uint8_t*>address(asked, "bool", batch.n_words)
    result = np.zeros(batch.n_words, "bool")
    cdef uint8_t* found = <uint8_t*>address(result, "bool", batch.n_words)
    cdef Tree tree = Tree()
    cdef int index, word, shift
    for index in range(batch.n_sentences):
        shift = batch._offsets[index] - 1
        tree.heads, tree.length = trees + shift, batch._offsets[index + 1] - shift - 1
        if tree.is_projective():
            continue
        tree.measure()
        for word in range(1, tree.length + 1):
            if wanted[shift + word] and tree.heads[word]:
                found[shift + word] = tree.crosses(word, tree.heads[word])
    return result
