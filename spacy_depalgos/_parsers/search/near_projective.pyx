"""The best trees when one with crossing arcs loses a fixed `penalty` from its score.

The k best of all trees hold every crossing tree that could be among the k best after the penalty.
Eisner's chart adds the projective trees that overtake them.
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, Sentence, Trees
from .crossing cimport Tree
from .eisner cimport NO_MORE, Chart

from . import spanning

cdef double ROUNDING = 1e-6


def decode(Batch batch not None, int k, double penalty):
    """The k best trees of each sentence, whose arc scores are `batch.biases`."""
    cdef Trees free = spanning.decode(batch, k)
    cdef _Merger merger = _Merger(free, Trees(batch, k), penalty)
    cdef Sentence sentence
    cdef int index
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, sentence)
            merger.merge(index, sentence)
    return merger.trees


cdef class _Merger:
    cdef Trees free, trees
    cdef Tree tree
    cdef Chart chart
    cdef double penalty
    cdef vector[uint8_t] crosses, kept
    cdef vector[int] heads

    def __init__(self, Trees free, Trees trees, double penalty):
        self.free, self.trees, self.penalty = free, trees, penalty
        self.tree, self.chart = Tree(), Chart()

    cdef inline int* free_heads(self, int rank, int first) noexcept nogil:
        return self.free._heads + <Py_ssize_t>rank * self.free._n_words + first - 1

    cdef int merge(self, int index, Sentence& sentence) except -1 nogil:
        cdef int rank, count = 0, item = NO_MORE, first = sentence.first, length = sentence.length
        cdef const double* scores = self.free._scores + <Py_ssize_t>index * self.free.k
        cdef bint any_crosses = False
        cdef double score
        self.crosses.clear()
        while count < self.free.k and scores[count] > -INFINITY:
            self.tree.heads, self.tree.length = self.free_heads(count, first), length
            self.crosses.push_back(not self.tree.is_projective())
            any_crosses |= self.crosses.back()
            count += 1
        if any_crosses:
            self.prune(sentence.bias, length + 1, scores[count - 1] - self.penalty)
            item = self.chart.search(sentence.bias, self.kept.data(), length)
        self.heads.resize(length + 1)
        for rank in range(count + 1):
            if rank < count and any_crosses and not self.crosses[rank]:
                continue  # The chart has it too.
            score = scores[rank] - self.penalty * any_crosses if rank < count else -INFINITY
            while item != NO_MORE and self.chart.items[item].score >= score:
                self.chart.read_heads(item, self.heads.data())
                if not self.trees.add(
                    index, first, length, self.heads.data(), self.chart.items[item].score
                ):
                    return 0
                item = self.chart.next_best(item)
            if rank < count and not self.trees.add(
                index, first, length, self.free_heads(rank, first), score
            ):
                return 0
        return 0

    cdef int prune(self, const double* scores, int size, double least) except -1 nogil:
        """Keep the arcs with which a tree could score `least`. Few can, so the chart is quick."""
        cdef int head, child
        cdef vector[double] best = vector[double](size, -INFINITY)
        cdef double slack = ROUNDING - least
        for child in range(1, size):
            for head in range(size):
                if head != child:
                    best[child] = max(best[child], scores[head * size + child])
            slack += best[child]
        self.kept.assign(size * size, False)
        for head in range(size):
            for child in range(1, size):
                self.kept[head * size + child] = (
                    head != child and best[child] - scores[head * size + child] <= slack
                )
        return 0
