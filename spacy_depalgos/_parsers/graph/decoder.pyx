"""Graph-based parsing and training, with the DLM of Chen, Zhang and Li (2012) if one is given."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from .arcs cimport ArcScorer
from ..._docs.arrays cimport NONE, Batch, Trees
from ..dlm.events cimport Buckets
from ..search.eisner cimport ARC, NO_MORE, NOTHING, RIGHT_HALF, SIBLINGS, Cell, Chart, Item
from .factors cimport GRANDCHILD, HALF, SIBLING, TRI_SIBLING, Factor, Factors, is_event, pack
from ..search.spanning cimport SpanningTrees
from ..._linear.tables cimport Tables

import numpy as np

cdef enum Scope:
    ALL_FACTORS
    BASELINE_FACTORS
    DLM_FACTORS


cdef class _FactorChart(Chart):
    """Scores each factor as soon as an item holds all of it."""

    cdef Factors factors
    cdef bint intersect

    cdef double part_scores(self, Cell cell, int inner, int outer) noexcept nogil:
        cdef double total = 0
        if cell.shape == SIBLINGS:
            return 0
        if cell.shape == ARC:
            total = self.new_child(cell.head, cell.end, self.items[inner].last_arc)
        elif self.second_order and cell.head:
            total = self.half(cell)
        if not self.factors.higher_order or outer == NOTHING:
            return total
        if self.items[outer].cell.shape == SIBLINGS:
            total += self.attached_half(cell.head, self.items[outer].inner)
            outer = self.items[outer].outer
        return total + self.attached_half(cell.head, outer)

    cdef inline int earlier(self, int arc) noexcept nogil:
        return self.items[self.items[arc].inner].last_arc

    cdef inline double half(self, Cell cell) noexcept nogil:
        cdef bint right = cell.shape == RIGHT_HALF
        return self.factors.score(pack(HALF, right, cell.head, cell.end, 0, 0, 0))

    cdef inline double new_child(self, int head, int child, int last_arc) noexcept nogil:
        cdef double total = 0
        cdef bint right = head < child
        cdef int first = self.items[last_arc].cell.end
        cdef int second = self.items[self.earlier(last_arc)].cell.end
        cdef int third = self.items[self.earlier(self.earlier(last_arc))].cell.end
        if self.factors.siblings and head:
            total += self.factors.score(pack(SIBLING, right, head, child, first, 0, 0))
        if self.factors.higher_order and first != NONE:
            total += self.factors.score(pack(TRI_SIBLING, right, head, child, first, second, 0))
        if self.intersect:
            total += self.factors.score(self.factors.event(head, child, first, second, third))
        return total

    cdef inline double attached_half(self, int grand, int half) noexcept nogil:
        """The factors that join a finished half to the head of its head."""
        cdef Cell cell = self.items[half].cell
        cdef int child, sibling, arc = self.items[half].last_arc
        cdef bint right = cell.shape == RIGHT_HALF, outermost = True
        cdef double total = 0 if self.second_order else self.half(cell)
        while outermost or arc != NOTHING:
            child, arc = self.items[arc].cell.end, self.earlier(arc)
            sibling = self.items[arc].cell.end
            total += self.factors.score(
                pack(GRANDCHILD, right, cell.head, child, sibling, grand, outermost)
            )
            outermost = False
        return total


cdef class _Parser:
    cdef ArcScorer arcs
    cdef Factors factors
    cdef _FactorChart chart
    cdef SpanningTrees spanning
    cdef bint projective
    cdef int n_rescored
    cdef int best  # the item of the best tree
    cdef vector[int] heads
    cdef vector[int] closest
    cdef vector[pair[double, int]] ranking
    cdef vector[Factor] gold_factors
    cdef vector[Factor] found_factors

    def __init__(self, Tables tables not None, Batch batch not None, search):
        self.arcs = ArcScorer(tables, batch, search.prune_threshold, search.projective)
        self.factors = Factors(self.arcs, <Buckets?>search.dlm if search.dlm else None)
        self.projective, self.spanning = search.projective, SpanningTrees()
        siblings, higher_order = self.factors.siblings, self.factors.higher_order
        if search.beam_width < 1 or siblings != (search.order == 2 or higher_order):
            raise ValueError("The weight tables do not fit the search settings.")
        if not self.projective and (siblings or search.dlm):
            raise ValueError("Only first-order models without a DLM can build crossing arcs.")
        intersect = bool(search.dlm) and not search.rescoring
        self.n_rescored = search.beam_width if search.dlm and search.rescoring else 0
        width = search.beam_width if higher_order or intersect else 0
        self.chart = _FactorChart(search.order == 2, width)
        self.chart.factors, self.chart.intersect = self.factors, intersect

    cdef int prepare(self, int index, const int* gold) except -1 nogil:
        self.arcs.score(index, gold)
        self.factors.forget()
        self.heads.resize(self.arcs.size)
        return 0

    cdef int search(self, bint pruned) except -3 nogil:
        return self.chart.search(
            self.arcs.scores.data(), self.arcs.kept.data() if pruned else NULL, self.arcs.size - 1
        )

    cdef int parse(self, int index, Trees trees) except -1 nogil:
        self.prepare(index, NULL)
        cdef int first = self.arcs.sentence.first, length = self.arcs.size - 1
        cdef int item = NO_MORE
        cdef size_t rank
        if not self.projective:
            return self.spanning.k_best(self.arcs.scores.data(), index, first, length, trees)
        if not self.arcs.sentence.constrained:
            item = self.search(True)
        cdef bint pruned = item != NO_MORE
        if not pruned:
            item = self.search(False)
        self.best = item
        if self.n_rescored:
            self.rescore(item)
            self.best = self.ranking[0].second
            for rank in range(self.ranking.size()):
                self.chart.read_heads(self.ranking[rank].second, self.heads.data())
                trees.add(index, first, length, self.heads.data(), -self.ranking[rank].first)
        elif self.chart.list_trees(item, index, first, trees) and pruned:
            # An exact list goes on with the trees that have pruned arcs.
            if not self.chart.beam_width:
                self.chart.list_trees(self.search(False), index, first, trees)
        return 0

    cdef int follow(self, const int* gold) except -1 nogil:
        """Build the items of one projective tree."""
        cdef int child, size = self.arcs.size
        self.arcs.kept.assign(size * size, False)
        for child in range(1, size):
            self.arcs.kept[gold[child] * size + child] = True
        self.best = self.search(True)
        if self.best == NO_MORE:
            raise ValueError("The chart can hold only projective trees.")
        return 0

    cdef list describe_item(self, int item):
        """The items that it is made of, and then itself; all but the axioms."""
        cdef Item own = self.chart.items[item]
        if own.cell.head == own.cell.end:
            return []
        parts = self.describe_item(own.inner) + self.describe_item(own.outer)
        return [*parts, (own.cell.shape, own.cell.head, own.cell.end, own.score)]

    cdef int rescore(self, int item) except -1 nogil:
        """Fill `ranking` with the negated scores and the items of the best trees, best first."""
        self.ranking.clear()
        cdef double score
        while item != NO_MORE:
            self.chart.read_heads(item, self.heads.data())
            self.found_factors.clear()
            self.factors.list_events(self.heads.data(), self.found_factors)
            score = self.chart.items[item].score + self.total(self.found_factors)
            self.ranking.push_back(pair[double, int](-score, item))
            if <int>self.ranking.size() == self.n_rescored:
                break
            item = self.chart.next_best(item)
        sort(self.ranking.begin(), self.ranking.end())
        return 0

    cdef double total(self, const vector[Factor]& factors) noexcept nogil:
        cdef double score = 0
        cdef size_t position
        for position in range(factors.size()):
            score += self.factors.score(factors[position])
        return score

    cdef double learn(self, const int* gold) except -1 nogil:
        """Update against the best tree, costs included, and return the violation."""
        cdef int item
        if not self.projective:
            self.spanning.best(self.arcs.scores.data(), self.arcs.size - 1, self.heads.data())
            return self.update(gold, ALL_FACTORS)
        item = self.search(True)
        if item == NO_MORE:
            return 0
        self.chart.read_heads(item, self.heads.data())
        if not self.n_rescored:
            return self.update(gold, ALL_FACTORS)
        # Trained as one model, the baseline would lean on the DLM and list poor trees.
        cdef double violation = self.update(gold, BASELINE_FACTORS)
        self.add_costs(gold, -1)
        self.rescore(self.search(True))
        self.add_costs(gold, 1)
        self.choose_from_ranking(gold)
        return violation + self.update(self.closest.data(), DLM_FACTORS)

    cdef void add_costs(self, const int* gold, double cost) noexcept nogil:
        cdef double* scores = self.arcs.scores.data()
        cdef int head, child, size = self.arcs.size
        for head in range(size):
            for child in range(1, size):
                scores[head * size + child] += cost * (gold[child] != head)

    cdef int choose_from_ranking(self, const int* gold) except -1 nogil:
        """Put the tree with the fewest wrong heads in `closest`, and its best rival in `heads`."""
        cdef int word, wrong, rival = NO_MORE, fewest = self.arcs.size
        cdef double best = 0
        cdef size_t rank
        for rank in range(self.ranking.size()):
            self.chart.read_heads(self.ranking[rank].second, self.heads.data())
            wrong = 0
            for word in range(1, self.arcs.size):
                wrong += self.heads[word] != gold[word]
            if wrong < fewest:
                fewest, self.closest = wrong, self.heads
            if rank == 0 or wrong - self.ranking[rank].first > best:
                rival, best = self.ranking[rank].second, wrong - self.ranking[rank].first
        self.chart.read_heads(rival, self.heads.data())
        return 0

    cdef int list_factors(
        self, const int* heads, bint with_events, vector[Factor]& found
    ) except -1 nogil:
        found.clear()
        self.factors.list_all(heads, found)
        sort(found.begin(), found.end())
        while not with_events and is_event(found.back()):
            found.pop_back()
        return 0

    cdef double update(self, const int* target, Scope scope) except -1 nogil:
        """Return by how much the rival in `heads` violates the margin, and if it does, take a step
        along the factors that the two trees do not share."""
        cdef vector[Factor]* wanted = &self.gold_factors
        cdef vector[Factor]* found = &self.found_factors
        cdef Factor factor
        cdef float amount
        self.list_factors(target, scope != BASELINE_FACTORS, wanted[0])
        self.list_factors(self.heads.data(), scope != BASELINE_FACTORS, found[0])
        cdef double violation = self.total(found[0]) - self.total(wanted[0])
        if violation <= 0:
            return 0
        while not (wanted.empty() and found.empty()):
            factor, amount = 0 if wanted.empty() else wanted.back(), 0
            if not found.empty() and found.back() > factor:
                factor = found.back()
            if not wanted.empty() and wanted.back() == factor:
                wanted.pop_back()
                amount += 1
            if not found.empty() and found.back() == factor:
                found.pop_back()
                amount -= 1
            if amount and (scope != DLM_FACTORS or is_event(factor)):
                self.factors.add(factor, amount)
        cdef double size = self.arcs.tables.rate
        if not self.arcs.tables.adaptive:
            size = min(size, violation / max(self.arcs.tables.squared_norm(), 1.0))
        self.arcs.tables.step(size)
        return violation


def parse(Tables tables, Batch batch, int k, search):
    """The k best trees. `search` is a `Search` of model.py."""
    cdef _Parser parser = _Parser(tables, batch, search)
    cdef Trees trees = Trees(batch, k)
    cdef int index
    with nogil:
        for index in range(batch.n_sentences):
            parser.parse(index, trees)
    return trees


def trace(Tables tables, Batch batch, gold, search):
    """The chart's items for the first sentence's best tree, or else for its `gold` heads, as
    (shape, head, end, score). Also return that tree's events, if there is a DLM."""
    cdef _Parser parser = _Parser(tables, batch, search)
    if not parser.projective:
        raise ValueError("Chu-Liu-Edmonds has no chart.")
    if gold is None:
        parser.parse(0, Trees(batch, 1))
    else:
        parser.prepare(0, NULL)
        parser.follow(batch.checked_trees(gold) - 1)
    parser.chart.read_heads(parser.best, parser.heads.data())
    return parser.describe_item(parser.best), parser.factors.describe_events(parser.heads.data())


def score_trees(Tables tables, Batch batch, heads, search):
    """The score of one given tree for each sentence, as the sum of its factors."""
    cdef _Parser parser = _Parser(tables, batch, search)
    cdef const int* given = batch.checked_trees(heads)
    scores = np.empty(batch.n_sentences)
    for index in range(batch.n_sentences):
        parser.prepare(index, NULL)
        parser.found_factors.clear()
        parser.factors.list_all(given + batch._offsets[<int>index] - 1, parser.found_factors)
        scores[index] = parser.total(parser.found_factors)
    return scores


def train(Tables tables, Batch batch, heads, search):
    """Learn from one pass and return the sum of the margin violations.

    Unless the tables are `adaptive`, a step is MIRA's (Crammer and Singer 2003): the smallest that
    gives the gold tree its margin, but at most `tables.rate`.
    """
    cdef _Parser parser = _Parser(tables, batch, search)
    cdef const int* all_heads = batch.checked_trees(heads)
    tables.require_training()
    cdef const int* gold
    cdef int index
    cdef double loss = 0
    with nogil:
        for index in range(batch.n_sentences):
            gold = all_heads + batch._offsets[index] - 1
            tables.next_sentence()
            parser.prepare(index, gold)
            loss += parser.learn(gold)
    return loss
