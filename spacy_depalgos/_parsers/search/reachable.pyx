"""An upper bound on what a tree that grows top-down and left to right can still score: the sum,
over its unattached words, of the best arc that crosses no arc built so far."""

from libc.math cimport INFINITY


cdef class ReachableHeads:
    cdef int load(self, const double* scores, int length) except -1 nogil:
        """Read arc scores [head, child] over 0..length, which the caller keeps alive.

        The window [edge, word] holds the word's best head between itself and the edge.
        """
        cdef int word, edge, side, step, head, size = length + 1
        cdef double best
        self.size, self.scores = size, scores
        self.window_scores.assign(size * size, -INFINITY)
        self.window_heads.assign(size * size, 0)
        for word in range(1, size):
            for side in range(2):
                step = 2 * side - 1
                edge, best, head = word + step, -INFINITY, 0
                while 0 < edge < size:
                    if scores[edge * size + word] > best:
                        best, head = scores[edge * size + word], edge
                    self.window_scores[edge * size + word] = best
                    self.window_heads[edge * size + word] = head
                    edge += step
        return 0

    cdef double best_total(
        self, int front, const int* stack, int depth, int* heads
    ) noexcept nogil:
        """`stack` lists the words that can take more children, innermost first. The words before
        `front` have heads. If `heads` is given, note there the head chosen for each word."""
        cdef int size = self.size, first = front, first_open = 0, end_open = 0
        cdef int wall, word, place, head, from_left, from_right
        cdef double best, total = 0
        cdef const double* windows = self.window_scores.data()
        while True:
            # No arc crosses a stack word that lies ahead, so these divide the rest into gaps.
            while end_open < depth and stack[end_open] < front:
                end_open += 1
            wall = stack[end_open] if end_open < depth else size
            from_left, from_right = first * size, min(wall, size - 1) * size
            for word in range(first, wall):
                best = max(windows[from_left + word], windows[from_right + word])
                for place in range(first_open, end_open):
                    best = max(best, self.scores[stack[place] * size + word])
                total += best
                if heads:
                    head = self.window_heads[from_right + word]
                    if windows[from_left + word] == best:
                        head = self.window_heads[from_left + word]
                    for place in range(first_open, end_open):
                        if self.scores[stack[place] * size + word] == best:
                            head = stack[place]
                    heads[word] = head
            if end_open == depth:
                return total
            first, first_open = wall + 1, end_open
            end_open += 1
