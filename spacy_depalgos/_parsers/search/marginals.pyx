"""Each arc's probability among the projective trees with one root, by inside-outside.

Matrices are [head, child] or [head, end] over 0..n.
"""

from ..._docs.arrays cimport address


cdef class Marginals:
    cdef int compute(self, double* weights, int length) except -1 nogil:
        """Replace arc weights, which sum to 1 for each child, by probabilities. If the total of
        a sentence of several hundred words underflows, they stay as they are."""
        cdef int size = length + 1
        self.complete.resize(size * size)
        self.incomplete.resize(size * size)
        self.joined.resize(size * size)
        self.outside_complete.assign(size * size, 0)
        self.outside_incomplete.assign(size * size, 0)
        cdef double total = self._inside(weights, size)
        if total > 1e-280:
            self._outside(weights, size, total)
        return 0

    cdef double _inside(self, const double* weights, int size) noexcept nogil:
        """Eisner's (1996) rules with sums in place of maxima. Return the weight of all trees."""
        cdef double* complete = self.complete.data()
        cdef double* incomplete = self.incomplete.data()
        cdef double both, rightward, leftward, total = 0
        cdef int width, left, right, middle
        for left in range(1, size):
            complete[left * size + left] = 1
        for width in range(1, size - 1):
            for left in range(1, size - width):
                right = left + width
                both = rightward = leftward = 0
                # ATTACH: two facing halves, and then an arc either way between their heads.
                for middle in range(left, right):
                    both += complete[left * size + middle] * complete[right * size + middle + 1]
                self.joined[left * size + right] = both
                incomplete[left * size + right] = both * weights[left * size + right]
                incomplete[right * size + left] = both * weights[right * size + left]
                # COMPLETE: the arc to the outermost child, and that child's outer half.
                for middle in range(left, right):
                    leftward += incomplete[right * size + middle] * complete[middle * size + left]
                    rightward += (
                        incomplete[left * size + middle + 1] * complete[(middle + 1) * size + right]
                    )
                complete[left * size + right], complete[right * size + left] = rightward, leftward
        # The root's one child, with both its halves.
        for middle in range(1, size):
            both = complete[middle * size + 1] * complete[middle * size + size - 1]
            total += weights[middle] * both
        return total

    cdef void _outside(self, double* weights, int size, double total) noexcept nogil:
        """The steps of `_inside` backwards. An arc's probability is its inside times its outside
        weight, over the total."""
        cdef const double* complete = self.complete.data()
        cdef const double* incomplete = self.incomplete.data()
        cdef double* around = self.outside_complete.data()
        cdef double* around_arc = self.outside_incomplete.data()
        cdef double both, rightward, leftward
        cdef int width, left, right, middle, arc, rest
        for middle in range(1, size):
            left, right = middle * size + 1, middle * size + size - 1
            around[left] += weights[middle] * complete[right] / total
            around[right] += weights[middle] * complete[left] / total
            weights[middle] *= complete[left] * complete[right] / total
        for width in range(size - 2, 0, -1):
            for left in range(1, size - width):
                right = left + width
                rightward, leftward = around[left * size + right], around[right * size + left]
                for middle in range(left, right):
                    arc, rest = right * size + middle, middle * size + left
                    around_arc[arc] += leftward * complete[rest]
                    around[rest] += leftward * incomplete[arc]
                    arc, rest = left * size + middle + 1, (middle + 1) * size + right
                    around_arc[arc] += rightward * complete[rest]
                    around[rest] += rightward * incomplete[arc]
                rightward = around_arc[left * size + right] * weights[left * size + right]
                leftward = around_arc[right * size + left] * weights[right * size + left]
                weights[left * size + right] = rightward * self.joined[left * size + right]
                weights[right * size + left] = leftward * self.joined[left * size + right]
                both = rightward + leftward
                for middle in range(left, right):
                    around[left * size + middle] += both * complete[right * size + middle + 1]
                    around[right * size + middle + 1] += both * complete[left * size + middle]


def arc_probabilities(weights):
    """`Marginals.compute` on a copy of a square float64 matrix."""
    result = weights.copy()
    cdef int size = len(result)
    Marginals().compute(<double*>address(result, "float64", size * size), size - 1)
    return result
