"""Classes that share weights: a class's score is the sum of the columns of its parts.

A tag such as NOUN + Case=Dat + Number=Sing has three parts, so a row needs a column for each
part, not for each of hundreds of tags, and a rare tag learns from its relatives.
"""

from libc.math cimport INFINITY


cdef extern from "winner.h" namespace "depalgos" nogil:
    enum:
        LANES
    int find_winner(const float* scores, int count, float* margin)

# The columns of an added class hold noise wherever it was not trained, and must not win by that.
cdef float HANDICAP = 1.5


cdef class Classes:
    """`columns[i]` lists the columns of class i. The last `added` classes came after training."""

    def __init__(self, columns, int width, int added=0):
        self.count, self.width = len(columns), width
        self._first_added = self.count - min(max(added, 0), self.count)
        self._starts.push_back(0)
        if not self.count or not all(columns):
            raise ValueError("A classifier needs at least one class, and each class a column.")
        for parts in columns:
            for column in parts:
                if not 0 <= column < width:
                    raise ValueError(f"Column {column} is outside a row of {width}.")
                self._columns.push_back(column)
            self._starts.push_back(self._columns.size())
        # A trie of the classes, so that a shared beginning is added up once. It is stored level
        # by level, so that no sum has to wait for the one just before it.
        paths = {tuple(parts[:end]) for parts in columns for end in range(len(parts))}
        nodes = {path: node for node, path in enumerate(sorted(sorted(paths), key=len))}
        for path in nodes:
            self._beginnings.push_back(Node(nodes[path[:-1]], path[-1] if path else 0))
        for parts in columns:
            self._endings.push_back(Node(nodes[tuple(parts[:-1])], parts[-1]))

    cdef float score(self, int index, const float* row) noexcept nogil:
        cdef float total = 0 if index < self._first_added else -HANDICAP
        cdef int part
        for part in range(self._starts[index], self._starts[index + 1]):
            total += row[self._columns[part]]
        return total

    cdef int best(
        self,
        const float* row,
        int first,
        int end,
        const uint8_t* allowed,
        vector[float]& scratch,
        float* margin,
    ) except -1 nogil:
        """The best of classes first..end that the mask allows, and by how much it wins."""
        cdef Py_ssize_t index, n_beginnings = self._beginnings.size(), count = end - first
        scratch.resize(n_beginnings + self.count + LANES)
        cdef float* sums = scratch.data()
        cdef float* scores = sums + n_beginnings
        sums[0] = 0
        _extend(self._beginnings.data() + 1, n_beginnings - 1, sums, row, sums + 1)
        _extend(self._endings.data() + first, count, sums, row, scores)
        for index in range(max(self._first_added, first), end):
            scores[index - first] -= HANDICAP
        for index in range(LANES):
            scores[count + index] = -INFINITY
        for index in range(count if allowed else 0):
            if not allowed[first + index]:
                scores[index] = -INFINITY
        return first + find_winner(scores, count, margin)

    cdef int add(
        self, Linear* linear, const Features& features, int index, float amount
    ) except -1 nogil:
        cdef int part
        for part in range(self._starts[index], self._starts[index + 1]):
            linear.add(features, self._columns[part], amount)
        return 0

    cdef void add_costs(self, int gold, float* row) noexcept nogil:
        """Make every class outscore its true self by half a margin for each part that differs."""
        cdef int part
        for part in range(self.width):
            row[part] += 0.5
        for part in range(self._starts[gold], self._starts[gold + 1]):
            row[self._columns[part]] -= 1


cdef inline void _extend(
    const Node* nodes, Py_ssize_t count, const float* sums, const float* row, float* out
) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(count):
        out[index] = sums[nodes[index].parent] + row[nodes[index].column]
