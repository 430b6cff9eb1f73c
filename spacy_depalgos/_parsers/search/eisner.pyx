"""The projective chart of Eisner (1996), with one root, and McDonald and Pereira's (2006) variant
that builds neighbouring children together.

Scores are a matrix [head, child] over 0..n. Cells are filled on demand from the top. An exact
chart finds further items lazily (Huang and Chiang 2005). A beam chart keeps a fixed number in each
cell by cube pruning (Chiang 2007), so that `part_scores` may look inside the items.
"""

from libcpp.algorithm cimport sort

from ..._docs.arrays cimport NONE, Batch, Sentence


cdef inline int _place(int shape, int head, int end, int size) noexcept nogil:
    return (shape * size + head) * size + end


cdef class Chart:
    """A `beam_width` of 0 makes it exact."""

    def __init__(self, bint second_order=False, int beam_width=0):
        self.second_order, self.beam_width = second_order, beam_width

    cdef int search(self, const double* scores, const uint8_t* kept, int length) except -3 nogil:
        """The item of the best tree over the `kept` arcs (NULL: all), or NO_MORE."""
        self.scores, self.kept, self.size = scores, kept, length + 1
        self._find_possible_cells()
        self.best_items.assign(N_SHAPES * self.size * self.size, UNKNOWN)
        self.items.assign(1, Item(0, Cell(N_SHAPES, NONE, NONE), 0, 0, NOTHING, NO_MORE))
        if not self.frontiers.empty():
            self.frontiers.clear()
        return self._best(RIGHT_HALF, 0, length)

    cdef int next_best(self, int item) except -3 nogil:
        """Huang and Chiang's lazy algorithm: a cell's frontier starts as all the other ways to
        build it, and each item that is taken adds its two neighbours."""
        if self.items[item].next != UNKNOWN:
            return self.items[item].next
        cdef Cell cell = self.items[item].cell
        cdef Pair parts = Pair(self.items[item].inner, self.items[item].outer)
        cdef int following = NO_MORE, place = _place(cell.shape, cell.head, cell.end, self.size)
        cdef Frontier* frontier = &self.frontiers[place]
        cdef size_t position, start = self.candidates.size()
        if item == self.best_items[place]:
            self._gather_candidates(cell)
            for position in range(start, self.candidates.size()):
                if self.candidates[position].second != parts:
                    frontier.push(self.candidates[position])
            self.candidates.resize(start)
        self._push_neighbours(cell, parts, frontier)
        if not frontier.empty():
            following = self._add_item(cell, frontier.top())
            frontier.pop()
        self.items[item].next = following
        return following

    cdef void read_heads(self, int item, int* heads) noexcept nogil:
        while item != NOTHING:
            if self.items[item].cell.shape == ARC:
                heads[self.items[item].cell.end] = self.items[item].cell.head
            self.read_heads(self.items[item].outer, heads)
            item = self.items[item].inner

    cdef int list_trees(self, int item, int index, int first, Trees trees) except -1 nogil:
        """Add the trees from `item` on to `trees`. Return 1 if that leaves room for more."""
        cdef vector[int] heads
        heads.resize(self.size)
        while item != NO_MORE:
            self.read_heads(item, heads.data())
            if not trees.add(index, first, self.size - 1, heads.data(), self.items[item].score):
                return 0
            item = self.next_best(item)
        return 1

    cdef double part_scores(self, Cell cell, int inner, int outer) noexcept nogil:
        """What a subclass adds, beyond the arc's score, when two items are joined."""
        return 0

    cdef int _find_possible_cells(self) except -1 nogil:
        """Mark the halves and the pairs of facing halves that the kept arcs can build."""
        cdef int width, left, right, middle, size = self.size
        self.spanned.assign(size * size, self.kept == NULL)
        self.joined.assign(size * size, self.kept == NULL)
        if self.kept == NULL:
            return 0
        cdef uint8_t* spanned = self.spanned.data()
        cdef uint8_t* joined = self.joined.data()
        cdef const uint8_t* kept = self.kept
        for left in range(size):
            spanned[left * size + left] = True
        for width in range(1, size - 1):
            for left in range(1, size - width):
                right = left + width
                # The rules of `_gather_candidates` without scores: ATTACH, then COMPLETE each way.
                for middle in range(left, right):
                    if spanned[left * size + middle] & spanned[right * size + middle + 1]:
                        joined[left * size + right] = joined[right * size + left] = True
                        break
                for middle in range(left + 1, right + 1):
                    if kept[left * size + middle] & joined[left * size + middle]:
                        spanned[left * size + right] |= spanned[middle * size + right]
                for middle in range(left, right):
                    if kept[right * size + middle] & joined[right * size + middle]:
                        spanned[right * size + left] |= spanned[middle * size + left]
        for right in range(1, size):
            joined[right] = spanned[right * size + 1]
        return 0

    cdef int _best(self, int shape, int head, int end) except -3 nogil:
        cdef int item = self.best_items[_place(shape, head, end, self.size)]
        if item != UNKNOWN:
            return item
        cdef Cell cell = Cell(shape, head, end)
        cdef size_t position, start = self.candidates.size(), winner = start
        self._gather_candidates(cell)
        if self.candidates.size() == start:
            item = NO_MORE
        elif self.beam_width:
            item = self._fill_beam(cell, start)
        else:
            for position in range(start, self.candidates.size()):
                if self.candidates[position].first > self.candidates[winner].first:
                    winner = position
            item = self._add_item(cell, self.candidates[winner])
        self.candidates.resize(start)
        self.best_items[_place(shape, head, end, self.size)] = item
        return item

    cdef int _gather_candidates(self, Cell cell) except -1 nogil:
        """Eisner's rules: push each way to build the cell from the best items of two others."""
        cdef int head = cell.head, end = cell.end, size = self.size, middle, inner, outer
        cdef int step = 1 if head < end else -1
        cdef int outward = RIGHT_HALF if head < end else LEFT_HALF
        cdef int inward = LEFT_HALF if head < end else RIGHT_HALF
        cdef const uint8_t* spanned = self.spanned.data()
        cdef const uint8_t* joined = self.joined.data()
        cdef bint by_siblings = cell.shape == ARC and (self.second_order or head == 0)
        if head == end:
            # The axiom: a word alone is a complete half on each side.
            self.candidates.push_back(self._combine(cell, NOTHING, NOTHING))
        elif by_siblings and spanned[end * size + head + step]:
            # The head's first child: nothing lies between them but the child's inner half.
            outer = self._best(inward, end, head + step)
            self.candidates.push_back(self._combine(cell, NOTHING, outer))
        if by_siblings and head == 0:
            # The root takes no second child, so the tree has one root.
            return 0
        middle = head
        while middle != end:
            middle += step
            if cell.shape != outward and not by_siblings:
                # Eisner's ATTACH: two facing halves that meet at `middle` make an arc. McDonald
                # and Pereira's sibling item is the same pair of halves, without the arc.
                if not spanned[head * size + middle - step] & spanned[end * size + middle]:
                    continue
                inner = self._best(outward, head, middle - step)
                outer = self._best(inward, end, middle)
            elif self.kept and not self.kept[head * size + middle] & joined[head * size + middle]:
                # Both rules below need the arc from the head to `middle`, which was pruned.
                continue
            elif by_siblings:
                # McDonald and Pereira: the arc to the child before, and the two siblings' halves.
                if middle == end or not joined[middle * size + end]:
                    continue
                inner, outer = self._best(ARC, head, middle), self._best(SIBLINGS, middle, end)
            elif spanned[middle * size + end]:
                # Eisner's COMPLETE: the arc to the outermost child, and that child's outer half.
                inner, outer = self._best(ARC, head, middle), self._best(outward, middle, end)
            else:
                continue
            self.candidates.push_back(self._combine(cell, inner, outer))
        return 0

    cdef Candidate _combine(self, Cell cell, int inner, int outer) noexcept nogil:
        cdef Candidate candidate
        candidate.first = self.items[inner].score + self.items[outer].score
        candidate.first += self.part_scores(cell, inner, outer)
        if cell.shape == ARC:
            candidate.first += self.scores[cell.head * self.size + cell.end]
        candidate.second.first, candidate.second.second = inner, outer
        return candidate

    cdef int _add_item(self, Cell cell, const Candidate& candidate) except -1 nogil:
        cdef int item = self.items.size(), inner = candidate.second.first
        cdef int last_arc = item if cell.shape == ARC else inner
        self.items.push_back(
            Item(candidate.first, cell, inner, candidate.second.second, last_arc, UNKNOWN)
        )
        return item

    cdef int _fill_beam(self, Cell cell, size_t start) except -1 nogil:
        """Cube pruning: take the best candidate and offer its neighbours, `beam_width` times."""
        cdef size_t position
        cdef int item, first = self.items.size()
        while not self.beam.empty():
            self.beam.pop()
        for position in range(start, self.candidates.size()):
            self.beam.push(self.candidates[position])
        self.chosen.clear()
        while not self.beam.empty():
            self.chosen.push_back(self.beam.top())
            if <int>self.chosen.size() == self.beam_width:
                break
            self.beam.pop()
            self._push_neighbours(cell, self.chosen.back().second, &self.beam)
        # Parts that look inside the items make them arrive out of order.
        sort(self.chosen.begin(), self.chosen.end())
        while not self.chosen.empty():
            item = self._add_item(cell, self.chosen.back())
            self.chosen.pop_back()
            self.items[item].next = NO_MORE if self.chosen.empty() else item + 1
        return first

    cdef int _push_neighbours(self, Cell cell, Pair parts, Frontier* frontier) except -1 nogil:
        """The inner item advances only beside the best outer one, so no pair comes twice."""
        cdef int inner = parts.first, outer = parts.second, following = self.next_best(outer)
        cdef Cell beside = self.items[outer].cell
        if following != NO_MORE:
            frontier.push(self._combine(cell, inner, following))
        if inner == NOTHING:
            return 0
        if outer == self.best_items[_place(beside.shape, beside.head, beside.end, self.size)]:
            following = self.next_best(inner)
            if following != NO_MORE:
                frontier.push(self._combine(cell, following, outer))
        return 0


def decode(Batch batch not None, int k):
    """The k best projective trees of each sentence, whose arc scores are `batch.biases`."""
    batch.require_biases()
    cdef Chart chart = Chart()
    cdef Trees trees = Trees(batch, k)
    cdef Sentence sentence
    cdef int index, best
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, sentence)
            best = chart.search(sentence.bias, NULL, sentence.length)
            chart.list_trees(best, index, sentence.first, trees)
    return trees
