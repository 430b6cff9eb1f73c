"""First-order arc scores. A cheap first pass, trained by likelihood, gives each arc a probability;
only the likely arcs get the full features. For a stacked parser, the network is that pass."""

from libc.math cimport INFINITY, exp, fabs, log, remainder

from ..._docs.arrays cimport NONE, POS, address, count_punctuation, distance_band, is_tree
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
        self.tree = Tree()
        if "pruner" in tables:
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
        self._find_markers()
        if gold:
            if self.pruner:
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
        """Fill `scores`, with 0 for each word's best head."""
        cdef int head, child, cell, size = self.size
        cdef int context[2 + N_VALUES]
        cdef const double* bias = self.sentence.bias
        if bias:
            self.scores.assign(bias, bias + size * size)
        else:
            self.scores.assign(size * size, 0)
        cdef double* scores = self.scores.data()
        # Only a scorer may change what is pruned, or a harmless constraint could change the tree.
        for cell in range(size * size if self.sentence.constrained else 0):
            scores[cell] = remainder(scores[cell], CONSTRAINT_UNIT)
        for child in range(1, size if self.pruner else 0):
            for head in range(size):
                if head != child:
                    context[0], context[1] = head, child
                    self._describe(head, child, context + 2)
                    scores[head * size + child] += self.pruner.score(self.sentence, context)
        for head in range(size):
            scores[head * size + head] = -INFINITY
        self._find_likeliest(scores)
        cdef const double* best = self.best.data()
        for head in range(size):
            for child in range(1, size):
                cell = head * size + child
                scores[cell] = max(scores[cell] - best[child], -LARGEST_GAP)
            scores[head * size] = scores[head * size + head] = -INFINITY
        return 0

    cdef int _find_likeliest(self, const double* values) except -1 nogil:
        cdef int head, child, size = self.size
        self.likeliest.assign(size, 0)
        self.best.assign(values, values + size)
        cdef double* best = self.best.data()
        for head in range(1, size):
            for child in range(1, size):
                if values[head * size + child] > best[child]:
                    best[child], self.likeliest[child] = values[head * size + child], head
        return 0

    cdef bint _settles_tree(self) except -1 nogil:
        """Whether the likeliest heads make a tree that the decoder can build."""
        self.tree.heads, self.tree.length = self.likeliest.data(), self.size - 1
        if not is_tree(self.tree.heads + 1, self.tree.length, self.visitors):
            return False
        return not self.projective or self.tree.is_projective()

    cdef int _find_probabilities(self) except -1 nogil:
        cdef int head, child, size = self.size
        cdef double total
        self.probabilities.assign(size * size, 0)
        for child in range(1, size):
            total = 0
            for head in range(size):
                self.probabilities[head * size + child] = exp(self.scores[head * size + child])
                total += self.probabilities[head * size + child]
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
        cdef int head, child, size = self.size
        cdef const double* values = self.scores.data()
        # A network has seen the whole sentence, and summing over trees would add little.
        if self.pruner == NULL and self._settles_tree():
            self.best.assign(size, log(self.threshold))
        else:
            self._find_probabilities()
            values = self.probabilities.data()
            self._find_likeliest(values)
            for child in range(size):
                self.best[child] *= self.threshold
        self.kept.resize(size * size)
        cdef uint8_t* kept = self.kept.data()
        cdef const double* least = self.best.data()
        for head in range(size):
            for child in range(size):
                kept[head * size + child] = values[head * size + child] >= least[child]
            kept[head * size] = kept[head * size + head] = False
        return 0

    cdef int _find_markers(self) except -1 nogil:
        cdef int child, head
        cdef Markers* markers
        self.markers.assign(self.size, Markers(NONE, NONE, NONE))
        for child in range(1, self.size):
            head = self.likeliest[child]
            if head == 0 or self.punctuation[child] > self.punctuation[child - 1]:
                continue
            markers = &self.markers[head]
            if head < child:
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
