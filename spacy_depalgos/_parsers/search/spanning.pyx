"""Best trees with crossing arcs and one root: Chu and Liu (1965) and Edmonds (1967).

Scores are a matrix [head, child] over 0..n; -inf rules an arc out.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ..._docs.arrays cimport Batch, Sentence

# A bound is raised by this share of its terms, since it is added up in another order than a score.
cdef double ROUNDING = 1e-9


cdef class Spanning:
    """Nodes are the words and then the contracted cycles. `weights[node, head]` is the best arc
    from a word into the node, and `targets[node, head]` the word that it enters."""

    cdef double best(self, const double* scores, int length, int* heads) except? 1e300 nogil:
        """Write `heads[1..length]` and return their score, or -inf if there is no tree."""
        cdef int size = length + 1, n_nodes = size, word, head, node, member, roots = 0
        cdef double total = 0
        self.size = size
        if _best_heads_form_tree(self, scores, heads):
            for word in range(1, size):
                total += scores[heads[word] * size + word]
            return total
        self.weights.resize(2 * size * size)
        self.targets.resize(2 * size * size)
        self.merged_into.assign(2 * size, 0)
        self.visitor.assign(2 * size, 0)
        self.entry_head.resize(2 * size)
        self.entry_child.resize(2 * size)
        self.outermost.resize(size)
        for word in range(size):
            self.outermost[word] = word
            for head in range(size):
                self.weights[word * size + head] = scores[head * size + word]
                self.targets[word * size + head] = word
        # Contraction: follow each node's best incoming arc, and merge a cycle when one closes.
        for word in range(1, size):
            node = self.outermost[word]
            while node and self.visitor[node] in (0, word):
                if self.visitor[node]:
                    self._contract(node, n_nodes)
                    node, n_nodes = n_nodes, n_nodes + 1
                self.visitor[node] = word
                if not self._choose_entry(node):
                    return -INFINITY
                node = self.outermost[self.entry_head[node]]
        # Expansion: the arc into a cycle replaces the cycle's own arc into the same member.
        for node in range(n_nodes - 1, length, -1):
            member = self.entry_child[node]
            while self.merged_into[member] != node:
                member = self.merged_into[member]
            self.entry_head[member] = self.entry_head[node]
            self.entry_child[member] = self.entry_child[node]
        for word in range(1, size):
            heads[word] = self.entry_head[word]
            total += scores[heads[word] * size + word]
            roots += heads[word] == 0
        return total if roots == 1 else -INFINITY

    cdef bint _choose_entry(self, int node) noexcept nogil:
        """The root is a last resort, which leaves it one child (Gabow and Tarjan 1984)."""
        cdef const double* weights = &self.weights[node * self.size]
        cdef double best_weight = -INFINITY
        cdef int head, best = 0
        for head in range(1, self.size):
            if weights[head] > best_weight and self.outermost[head] != node:
                best, best_weight = head, weights[head]
        self.entry_head[node] = best
        self.entry_child[node] = self.targets[node * self.size + best]
        return weights[best] > -INFINITY

    cdef int _contract(self, int node, int cycle) except -1 nogil:
        """An arc into the cycle is worth what it gains over the arc that it would replace."""
        cdef int head, word, size = self.size
        cdef double gain, own
        for head in range(size):
            self.weights[cycle * size + head] = -INFINITY
        while not self.merged_into[node]:
            self.merged_into[node] = cycle
            own = self.weights[node * size + self.entry_head[node]]
            for head in range(size):
                gain = self.weights[node * size + head] - own
                if gain > self.weights[cycle * size + head]:
                    self.weights[cycle * size + head] = gain
                    self.targets[cycle * size + head] = self.targets[node * size + head]
            node = self.outermost[self.entry_head[node]]
        for word in range(1, size):
            if self.merged_into[self.outermost[word]]:
                self.outermost[word] = cycle
        return 0


cdef bint _best_heads_form_tree(Spanning self, const double* scores, int* heads) except -1 nogil:
    """Give each word its best head. If none has a rival as good, and they form a tree with one
    root, no search could find another."""
    cdef int word, head, winner, size = self.size, roots = 0
    cdef double score, best, second
    for word in range(1, size):
        winner, best, second = 0, scores[word], -INFINITY
        for head in range(1, size):
            score = scores[head * size + word] if head != word else -INFINITY
            second = max(second, min(score, best))
            winner, best = head if score > best else winner, max(score, best)
        heads[word] = winner
        roots += winner == 0
        if best == second or roots > 1:
            return False
    self.visitor.assign(size, 0)
    for word in range(1, size):
        head = word
        while head and not self.visitor[head]:
            self.visitor[head] = word
            head = heads[head]
        if self.visitor[head] == word:
            return False
    return True


@cython.final
cdef class SpanningTrees(Spanning):
    """The k best trees exactly, by partitioning the remaining ones (Lawler 1972).

    A part waits in the queue with an upper bound, and most are never searched.
    """

    cdef int k_best(
        self, const double* scores, int index, int first, int length, Trees trees
    ) except -1 nogil:
        cdef int part = 0
        self.scores, self.size = scores, length + 1
        self.parts.assign(1, Part(-1, 0, 0))
        self.heads.resize(self.size)
        self.queue = priority_queue[pair[double, int]]()
        cdef double score = self.best(self.scores, length, self.heads.data())
        while score > -INFINITY:
            if not trees.add(index, first, length, self.heads_of(part), score):
                break
            self.divide(part)
            while not self.queue.empty() and self.parts[self.queue.top().second].tree < 0:
                part = self.queue.top().second
                self.queue.pop()
                self.search(part)
            if self.queue.empty():
                break
            score, part = self.queue.top().first, self.queue.top().second
            self.queue.pop()
        return 0

    cdef int* heads_of(self, int part) noexcept nogil:
        return &self.heads[self.parts[part].tree]

    cdef int limit(self, int part) except -1 nogil:
        """Fill `limited` with the scores of the arcs that the part's trees may have."""
        cdef int word, head, size = self.size, parent = self.parts[part].parent
        self.limited.assign(self.scores, self.scores + size * size)
        for word in range(1, self.parts[part].word):
            for head in range(size):
                if head != self.heads_of(parent)[word]:
                    self.limited[head * size + word] = -INFINITY
        word = self.parts[part].word
        while word and self.parts[part].word == word:
            part = self.parts[part].parent
            self.limited[self.heads_of(part)[word] * size + word] = -INFINITY
        return 0

    cdef int search(self, int part) except -1 nogil:
        self.limit(part)
        self.parts[part].tree = self.heads.size()
        self.heads.resize(self.heads.size() + self.size)
        cdef double score = self.best(self.limited.data(), self.size - 1, self.heads_of(part))
        if score > -INFINITY:
            self.queue.push(pair[double, int](score, part))
        return 0

    cdef int divide(self, int part) except -1 nogil:
        """Queue the rest of a part. No tree of one beats each word's best head that it allows."""
        cdef int word, head, size = self.size
        cdef const int* heads = self.heads_of(part)
        cdef double own, bound, total = 0, slack = 0
        self.limit(part)
        self.bests.assign(size, -INFINITY)  # but for the head in the part's best tree
        for word in range(1, size):
            for head in range(size):
                if head != word and head != heads[word]:
                    self.bests[word] = max(self.bests[word], self.limited[head * size + word])
            own = self.scores[heads[word] * size + word]
            total += max(own, self.bests[word])
            slack += ROUNDING * (1 + fabs(own) + fabs(max(own, self.bests[word])))
        for word in range(max(self.parts[part].word, 1), size):
            own = self.scores[heads[word] * size + word]
            total -= max(own, self.bests[word])
            if self.bests[word] > -INFINITY:
                bound = total + self.bests[word] + slack + ROUNDING * fabs(self.bests[word])
                self.queue.push(pair[double, int](bound, self.parts.size()))
                self.parts.push_back(Part(part, word, -1))
            total += own
        return 0


def decode(Batch batch not None, int k):
    """The k best trees of each sentence, whose arc scores are `batch.biases`."""
    batch.require_biases()
    cdef SpanningTrees spanning = SpanningTrees()
    cdef Trees trees = Trees(batch, k)
    cdef Sentence sentence
    cdef int index
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, sentence)
            spanning.k_best(sentence.bias, index, sentence.first, sentence.length, trees)
    return trees
