"""First-order arc scores. A cheap first pass, trained by likelihood, gives each arc a probability;
only the likely arcs get the full features."""

from libc.math cimport INFINITY, exp, fabs, remainder

from ..._docs.arrays cimport NONE, POS, address, count_punctuation, distance_band
from ..._linear.tables cimport Features

import numpy as np

PRUNER_SLOTS = ("head", "child")
ARC_SLOTS = (
    "head", "child", "child_first", "child_second", "child_last", "head_first", "head_last",
)
BETWEEN_SLOTS = ("head", "child", "between")
VALUES = ("side", "distance", "punctuation", "like_head", "like_child")

cdef enum:
    N_ARC_SLOTS = 7
    N_VALUES = 5

cdef float FIRST_PASS_RATE = 0.2
cdef double SMALLEST_GRADIENT = 0.02
cdef double LARGEST_GAP = 25
# The costs in ../constraints/bound.py are multiples of this, and a scorer's are far smaller.
cdef double CONSTRAINT_UNIT = 1e7


cdef class ArcScorer:
    """Keeps the heads that are at least `threshold` times as likely as a word's likeliest. If not
    `projective`, the first pass chooses each word's head on its own."""

    def __init__(
        self, Tables tables not None, Batch batch not None, double threshold, bint projective
    ):
        self.tables, self.batch, self.marginals = tables, batch, Marginals()
        self.threshold, self.projective = threshold, projective
        self.pruner = tables.get("pruner", batch, 2, N_VALUES, 1)
        self.arc = tables.get("arc", batch, N_ARC_SLOTS, N_VALUES, 1)
        self.between = tables.get("between", batch, 3, N_VALUES, 1)

    cdef int score(self, int index, const int* gold) except -1 nogil:
        """Fill `scores`, with the sentence's bias, and `kept`. A pruned arc gets its first-pass
        score less PRUNED_PENALTY.

        For training, `gold[1..n]` are the heads: the first pass learns from them, they are kept,
        and every other arc gets its cost of 1.
        """
        cdef int head, child, cell
        self.batch.load(index, self.sentence)
        self.size = self.sentence.length + 1
        self._count_words_between()
        self._run_first_pass()
        self._prune()
        if gold:
            self._train_first_pass(gold)
            for child in range(1, self.size):
                self.kept[gold[child] * self.size + child] = True
        for head in range(self.size):
            for child in range(1, self.size):
                cell = head * self.size + child
                if self.kept[cell]:
                    self.scores[cell] = self._visit(head, child, 0)
                else:
                    self.scores[cell] -= PRUNED_PENALTY
                self.scores[cell] += self.sentence.arc_bias(head, child)
                if gold and gold[child] != head:
                    self.scores[cell] += 1
        return 0

    cdef int add(self, int head, int child, float amount) except -1 nogil:
        """Gather the gradient of an arc of the sentence that was scored last."""
        self._visit(head, child, amount)
        return 0

    cdef int _count_words_between(self) except -1 nogil:
        cdef int word, other, count, size = self.size
        self.alike.assign(size * size, 0)
        count_punctuation(self.sentence, self.punctuation)
        self.previous_alike.assign(size, 0)
        for word in range(1, size):
            count = 0
            for other in range(word + 1, size):
                self.alike[word * size + other] = min(count, 2)
                if self.sentence.get(other, POS) == self.sentence.get(word, POS):
                    self.previous_alike[other] = word
                    count += 1
            count = 0
            for other in range(word - 1, -1, -1):
                self.alike[word * size + other] = min(count, 2)
                count += self.sentence.get(other, POS) == self.sentence.get(word, POS)
        return 0

    cdef void _describe(self, int head, int child, int* values) noexcept nogil:
        cdef int marks = self.punctuation[max(head, child) - 1] - self.punctuation[min(head, child)]
        values[0] = head < child
        values[1] = distance_band(child - head)
        values[2] = min(marks, 3)
        values[3] = self.alike[head * self.size + child]
        values[4] = self.alike[child * self.size + head]

    cdef int _run_first_pass(self) except -1 nogil:
        cdef int head, child, cell, size = self.size
        cdef int context[2 + N_VALUES]
        cdef double best, total
        self.scores.assign(size * size, -INFINITY)
        self.probabilities.assign(size * size, 0)
        for child in range(1, size):
            best, total = -INFINITY, 0
            for head in range(size):
                if head != child:
                    cell, context[0], context[1] = head * size + child, head, child
                    self._describe(head, child, context + 2)
                    self.scores[cell] = self.pruner.score(self.sentence, context)
                    if self.sentence.bias != NULL and self.sentence.constrained:
                        # Only a scorer may change what is pruned, or a harmless constraint could
                        # change the tree.
                        self.scores[cell] += remainder(self.sentence.bias[cell], CONSTRAINT_UNIT)
                    elif self.sentence.bias != NULL:
                        self.scores[cell] += self.sentence.bias[cell]
                    best = max(best, self.scores[cell])
            for head in range(size):
                if head != child:
                    cell = head * size + child
                    self.scores[cell] = max(self.scores[cell] - best, -LARGEST_GAP)
                    self.probabilities[cell] = exp(self.scores[cell])
                    total += self.probabilities[cell]
            for head in range(size):
                self.probabilities[head * size + child] /= total
        if self.projective:
            self.marginals.compute(self.probabilities.data(), size - 1)
        return 0

    cdef int _train_first_pass(self, const int* gold) except -1 nogil:
        cdef int head, child
        cdef int context[2 + N_VALUES]
        cdef double gradient
        for head in range(self.size):
            for child in range(1, self.size):
                gradient = (gold[child] == head) - self.probabilities[head * self.size + child]
                if fabs(gradient) > SMALLEST_GRADIENT:
                    context[0], context[1] = head, child
                    self._describe(head, child, context + 2)
                    self.pruner.add(self.sentence, context, 0, gradient)
        self.pruner.step(FIRST_PASS_RATE, self.tables.clock, True)
        return 0

    cdef int _prune(self) except -1 nogil:
        cdef int head, child, likeliest, size = self.size
        cdef const double* column
        cdef double least
        cdef Markers* markers
        self.kept.assign(size * size, False)
        self.markers.assign(size, Markers(NONE, NONE, NONE))
        for child in range(1, size):
            column, likeliest = &self.probabilities[child], 0
            for head in range(1, size):
                if column[head * size] > column[likeliest * size]:
                    likeliest = head
            least = self.threshold * column[likeliest * size]
            for head in range(size):
                self.kept[head * size + child] = head != child and column[head * size] >= least
            if likeliest == 0 or self.punctuation[child] > self.punctuation[child - 1]:
                continue
            markers = &self.markers[likeliest]
            if likeliest < child:
                markers.last = child
            elif markers.first == NONE:
                markers.first = child
            elif markers.second == NONE:
                markers.second = child
        return 0

    cdef double _visit(self, int head, int child, float amount) except? -1 nogil:
        """The arc's score if `amount` is 0; otherwise, gather its gradient."""
        cdef int context[N_ARC_SLOTS + N_VALUES]
        cdef int nearby[3 + N_VALUES]
        cdef Markers* below = &self.markers[child]
        cdef Markers* above = &self.markers[head]
        cdef Features features
        cdef double total = 0
        cdef int word, left = min(head, child)
        context[0], context[1] = nearby[0], nearby[1] = head, child
        context[2], context[3], context[4] = below.first, below.second, below.last
        context[5], context[6] = above.first, above.last
        self._describe(head, child, context + N_ARC_SLOTS)
        self._describe(head, child, nearby + 3)
        self.arc.extract(self.sentence, context, features)
        for word in range(left + 1, max(head, child)):
            if self.previous_alike[word] <= left:
                nearby[2] = word
                if amount:
                    self.between.add(self.sentence, nearby, 0, amount)
                else:
                    total += self.between.score(self.sentence, nearby)
        if amount:
            self.arc.add(features, 0, amount)
            return 0
        return total + self.arc.score(features)


def score_arcs(Tables tables, Batch batch, double threshold, bint projective):
    """For each sentence, the matrices [head, child] of scores and of which arcs were kept."""
    cdef ArcScorer scorer = ArcScorer(tables, batch, threshold, projective)
    cdef int index, cell
    cdef double* score_cells
    cdef uint8_t* kept_cells
    matrices = []
    for index in range(batch.n_sentences):
        with nogil:
            scorer.score(index, NULL)
        scores = np.empty((scorer.size, scorer.size))
        kept = np.empty(scores.shape, dtype=bool)
        score_cells = <double*>address(scores, "float64", scores.size)
        kept_cells = <uint8_t*>address(kept, "bool", scores.size)
        for cell in range(scorer.size * scorer.size):
            score_cells[cell], kept_cells[cell] = scorer.scores[cell], scorer.kept[cell]
        matrices.append((scores, kept))
    return matrices
