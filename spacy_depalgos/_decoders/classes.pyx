"""Classes that share weights: a class's score is the sum of the columns of its parts.

A tag such as NOUN + Case=Dat + Number=Sing has three parts, so a row needs a column for each
part, not for each of hundreds of tags, and a rare tag learns from its relatives.
"""


cdef class Classes:
    """`columns[i]` lists the columns of class i, common ones first."""

    def __init__(self, columns, int width):
        self.count, self.width = len(columns), width
        self._starts.push_back(0)
        # A trie of the classes, so that a shared beginning is added up once.
        nodes = {}
        self._node_parent.push_back(0)
        self._node_column.push_back(0)
        for parts in columns:
            node = 0
            for column in parts:
                if not 0 <= column < width:
                    raise ValueError(f"Column {column} is outside a row of {width}.")
                self._columns.push_back(column)
                if (node, column) not in nodes:
                    nodes[node, column] = self._node_parent.size()
                    self._node_parent.push_back(node)
                    self._node_column.push_back(column)
                node = nodes[node, column]
            self._starts.push_back(self._columns.size())
            self._class_node.push_back(node)
        if not self.count:
            raise ValueError("A classifier needs at least one class.")

    cdef float score(self, int index, const float* row) noexcept nogil:
        cdef float total = 0
        cdef int part
        for part in range(self._starts[index], self._starts[index + 1]):
            total += row[self._columns[part]]
        return total

    cdef int score_all(self, const float* row, vector[float]& scores) except -1 nogil:
        """Fill `scores[:count]`; the rest of the vector is scratch."""
        cdef int index, n_nodes = self._node_parent.size()
        scores.resize(self.count + n_nodes)
        cdef float* out = scores.data()
        cdef float* sums = out + self.count
        cdef const int* parents = self._node_parent.data()
        cdef const int* columns = self._node_column.data()
        cdef const int* ends = self._class_node.data()
        sums[0] = 0
        for index in range(1, n_nodes):
            sums[index] = sums[parents[index]] + row[columns[index]]
        for index in range(self.count):
            out[index] = sums[ends[index]]
        return 0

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
