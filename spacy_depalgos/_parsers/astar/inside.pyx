"""The cheapest half subtree for every head and edge: Eisner's chart, with children counted.

halves         the head's descendants as far as the edge, when it has so many children on that side
closed_halves  the same with the head's own valence cost, when it has so many on the other side
arcs           [head, child, the head's children so far, the child's on the inner side]
"""

from libc.math cimport INFINITY


cdef class InsideChart:
    cdef int fill(
        self, const double* links, const double* valence_costs, int length, int n_valences
    ) except -1 nogil:
        """`links` is [head, child] and `valence_costs` [word, valence], both over 0..length."""
        cdef int width, word, count, size = length + 1
        self.size, self.n_valences = size, n_valences
        self.links, self.valence_costs = links, valence_costs
        self.halves.assign(size * size * n_valences, INFINITY)
        self.closed_halves.assign(size * size * n_valences, INFINITY)
        self.arcs.assign(size * size * n_valences * n_valences, INFINITY)
        for word in range(1, size):
            self.halves[(word * size + word) * n_valences] = 0
            for count in range(n_valences):
                self.closed_halves[(word * size + word) * n_valences + count] = (
                    valence_costs[word * n_valences + count]
                )
        for width in range(1, length):
            for word in range(1, size - width):
                self._attach(word, word + width)
                self._finish(word, word + width)
                self._finish(word + width, word)
        return 0

    cdef void _attach(self, int left, int right) noexcept nogil:
        """Eisner's ATTACH, for each count of children that the two words have between them."""
        cdef int size = self.size, valences = self.n_valences, split, lefts, rights, cell
        cdef const double* from_left
        cdef const double* from_right
        cdef double best
        for lefts in range(valences):
            from_left = &self.halves[left * size * valences + lefts]
            for rights in range(valences):
                from_right, best = &self.halves[(right * size + 1) * valences + rights], INFINITY
                for split in range(left, right):
                    best = min(best, from_left[split * valences] + from_right[split * valences])
                cell = (left * size + right) * valences + add_children(lefts, 1, valences)
                cell = cell * valences + rights
                self.arcs[cell] = min(self.arcs[cell], best + self.links[left * size + right])
                cell = (right * size + left) * valences + add_children(rights, 1, valences)
                cell = cell * valences + lefts
                self.arcs[cell] = min(self.arcs[cell], best + self.links[right * size + left])

    cdef void _finish(self, int head, int edge) noexcept nogil:
        """Eisner's COMPLETE. Both halves of the outermost child are known here, so it pays for
        its number of children: Lin's NA."""
        cdef int size = self.size, valences = self.n_valences, child, count, inner, others
        cdef int cell = (head * size + edge) * valences
        cdef const double* arcs
        cdef const double* beyond
        cdef double best
        for count in range(valences):
            best = INFINITY
            for child in range(min(head + 1, edge), max(head, edge + 1)):
                arcs = &self.arcs[((head * size + child) * valences + count) * valences]
                beyond = &self.closed_halves[(child * size + edge) * valences]
                for inner in range(valences):
                    best = min(best, arcs[inner] + beyond[inner])
            self.halves[cell + count] = best
            for others in range(valences):
                self.closed_halves[cell + others] = min(
                    self.closed_halves[cell + others],
                    best
                    + self.valence_costs[head * valences + add_children(count, others, valences)],
                )
