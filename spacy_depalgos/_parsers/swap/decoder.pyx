"""Greedy and beam search over swap transitions, and training for both."""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, Sentence, Trees, address
from ..search.arc_probabilities cimport ArcProbabilities
from .network_scores cimport add_network_scores
from .oracle cimport SwapOracle
from .system cimport (
    LEFT_ARC,
    N_SLOTS,
    N_TRANSITIONS,
    N_VALUES,
    RIGHT_ARC,
    Configuration,
    SwapSystem,
)
from ..._linear.tables cimport Features, Linear, Tables

import numpy as np


cdef extern from "beam.h" namespace "depalgos" nogil:
    enum:
        BEAM_LANES
    void score_beam(const Linear&, const Sentence&, const int*, int size, int count, float* scores)
    void rank_scores(const double* scores, int count, int* order)

cdef struct Item:
    Configuration state
    double score
    int previous  # the item that it came from, by `transition`
    int transition
    int allowed  # a bit for each transition that may follow; none if it is finished
    bint is_gold

cdef struct Candidate:
    int item
    int transition  # FINISHED for an item that waits for longer derivations

cdef enum:
    FINISHED = -1
    CONTEXT = N_SLOTS + N_VALUES


@cython.final
cdef class _Search:
    cdef Tables tables
    cdef Linear* linear
    cdef SwapSystem system
    cdef SwapOracle oracle
    cdef int width
    cdef vector[Item] items
    cdef vector[int] beam
    cdef Features features
    cdef vector[int] contexts  # of the beam's unfinished items
    cdef vector[float] scores  # of their transitions
    cdef vector[Candidate] candidates
    cdef vector[double] totals  # of the candidates
    cdef vector[int] order
    cdef vector[int] heads
    cdef vector[int] path  # the transitions that built the best tree
    cdef ArcProbabilities arcs  # a network's, if the parser is stacked on one

    def __init__(
        self, Tables tables not None, Batch batch, int width, bint swapping, bint lazy, bint stacked
    ):
        if width < 1:
            raise ValueError("The beam must hold at least one state.")
        self.tables, self.width = tables, width
        self.linear = tables.get("transition", batch, N_SLOTS, N_VALUES, N_TRANSITIONS)
        self.system = SwapSystem(swapping)
        self.oracle = SwapOracle(self.system, lazy)
        self.contexts.resize(<size_t>width * CONTEXT)
        self.scores.resize((<size_t>width + BEAM_LANES) * N_TRANSITIONS)
        self.candidates.resize(<size_t>width * N_TRANSITIONS)
        self.totals.resize(self.candidates.size() + BEAM_LANES)
        self.order.resize(self.candidates.size())
        if stacked:
            batch.require_biases()
            self.arcs = ArcProbabilities()

    cdef int load(self, Batch batch, int index) except -1 nogil:
        batch.load(index, self.system.sentence)
        return 0 if self.arcs is None else self.arcs.load(self.system.sentence)

    cdef int parse(self, int index, Trees trees) except -1 nogil:
        self.path.clear()
        self.heads.resize(self.system.sentence.length + 1)
        if self.width == 1:
            return self.parse_greedily(index, trees)
        return self.parse_with_beam(index, trees)

    cdef void extract(self, const Configuration& state) noexcept nogil:
        cdef int context[CONTEXT]
        self.system.describe(state, context)
        self.linear.extract(self.system.sentence, context, self.features)

    cdef void score(self, const Configuration& state, float* scores) noexcept nogil:
        """Score the transitions, and keep the features; those not allowed get -inf."""
        cdef int transition, allowed = self.system.allowed(state)
        self.extract(state)
        self.linear.score_row(self.features, scores)
        self.add_biases(state, allowed, scores)
        for transition in range(N_TRANSITIONS):
            if not allowed >> transition & 1:
                scores[transition] = -INFINITY

    cdef inline void add_biases(
        self, const Configuration& state, int allowed, float* scores
    ) noexcept nogil:
        cdef int top, second
        if self.arcs is not None:
            add_network_scores(self.arcs, self.system, state, scores)
        elif self.system.sentence.bias != NULL and allowed >> RIGHT_ARC & 1:
            top = self.system.cells[state.stack].word
            second = self.system.cells[self.system.cells[state.stack].next].word
            scores[<int>LEFT_ARC] += self.system.sentence.arc_bias(top, second)
            scores[<int>RIGHT_ARC] += self.system.sentence.arc_bias(second, top)

    cdef int forced(self, const Configuration& state) noexcept nogil:
        """The only allowed transition, or -1 if there is a choice."""
        cdef int transition, allowed = self.system.allowed(state)
        for transition in range(N_TRANSITIONS):
            if allowed == 1 << transition:
                return transition
        return -1

    cdef int parse_greedily(self, int index, Trees trees) except -1 nogil:
        cdef Configuration state
        cdef float scores[<int>N_TRANSITIONS]
        cdef int transition
        cdef double total = 0
        self.system.start(state)
        while not self.system.is_final(state):
            transition = self.forced(state)
            if transition < 0:
                self.score(state, scores)
                transition = _best(scores)
                total += scores[transition]
            self.system.apply(state, transition)
            self.heads[state.child] = state.head
            self.path.push_back(transition)
        self.add_tree(index, trees, total)
        return 0

    cdef int train_greedily(self) except -1 nogil:
        cdef Configuration state
        cdef float scores[<int>N_TRANSITIONS]
        cdef int gold, rival, errors = 0
        self.system.start(state)
        while not self.system.is_final(state):
            gold = self.oracle.next(state)
            if self.forced(state) < 0:
                self.score(state, scores)
                errors += _best(scores) != gold
                scores[gold] -= 1
                rival = _best(scores)
                if rival != gold:
                    self.linear.add(self.features, gold, 1)
                    self.linear.add(self.features, rival, -1)
                    self.tables.step(self.tables.rate)
            self.system.apply(state, gold)
        return errors

    cdef bint add_tree(self, int index, Trees trees, double score) noexcept nogil:
        cdef int first = self.system.sentence.first, length = self.system.sentence.length
        return trees.add(index, first, length, self.heads.data(), score)

    cdef int start_beam(self, bint training) except -1 nogil:
        cdef Configuration state
        self.system.start(state)
        self.items.assign(1, Item(state, 0, 0, FINISHED, self.system.allowed(state), training))
        self.beam.assign(1, 0)
        return 0

    cdef int advance_beam(self, int gold) except -1 nogil:
        """Take one step, and return 0 if every item had finished. In training, `gold` is the
        oracle's transition, and mistakes earn their margin."""
        cdef int index, place, count, active = 0
        for index in self.beam:
            if self.items[index].allowed:
                self.system.describe(self.items[index].state, &self.contexts[active * CONTEXT])
                active += 1
        if not active:
            return 0
        cdef const int* contexts = self.contexts.data()
        score_beam(self.linear[0], self.system.sentence, contexts, CONTEXT, active, &self.scores[0])
        count = self.list_candidates(gold)
        rank_scores(self.totals.data(), count, self.order.data())
        self.beam.resize(min(count, self.width))
        for place in range(<int>self.beam.size()):
            index = self.order[place]
            self.beam[place] = self.extend(self.candidates[index], self.totals[index], gold)
        return active

    cdef int list_candidates(self, int gold) noexcept nogil:
        """Fill `candidates` and `totals`, and return how many there are."""
        cdef float* scores = self.scores.data()
        cdef int index, transition, count = 0
        cdef const Item* item
        cdef double total
        for index in self.beam:
            item = &self.items[index]
            if not item.allowed:
                self.candidates[count], self.totals[count] = Candidate(index, FINISHED), item.score
                count += 1
                continue
            self.add_biases(item.state, item.allowed, scores)
            for transition in range(N_TRANSITIONS):
                total = item.score + scores[transition]
                if self.tables.training:
                    total += self.margin(item, transition, gold)
                # Written even if it is not allowed, since that is too hard to predict.
                self.candidates[count] = Candidate(index, transition)
                self.totals[count] = total if total == total else -INFINITY
                count += (item.allowed >> transition) & (scores[transition] != -INFINITY)
            scores += N_TRANSITIONS
        return count

    cdef inline bint margin(self, const Item* item, int transition, int gold) noexcept nogil:
        """Whether the transition leaves the oracle's path, or makes a wrong arc once off it."""
        if item.is_gold:
            return transition != gold
        cdef int top = self.system.cells[item.state.stack].word
        cdef int second = self.system.cells[self.system.cells[item.state.stack].next].word
        if transition == LEFT_ARC:
            return self.oracle.heads[max(second, 0)] != top
        return transition == RIGHT_ARC and self.oracle.heads[top] != second

    cdef int extend(self, Candidate candidate, double score, int gold) except -1 nogil:
        if candidate.transition == FINISHED:
            return candidate.item
        self.items.push_back(self.items[candidate.item])
        cdef Item* item = &self.items.back()
        self.system.apply(item.state, candidate.transition)
        item.score, item.previous, item.transition = score, candidate.item, candidate.transition
        item.allowed = self.system.allowed(item.state)
        item.is_gold &= candidate.transition == gold
        return self.items.size() - 1

    cdef int parse_with_beam(self, int index, Trees trees) except -1 nogil:
        cdef int last, item
        self.start_beam(False)
        while self.advance_beam(FINISHED):
            pass
        for last in self.beam:
            item = last
            while item:
                self.heads[self.items[item].state.child] = self.items[item].state.head
                if last == self.beam[0]:
                    self.path.push_back(self.items[item].transition)
                item = self.items[item].previous
            if not self.add_tree(index, trees, self.items[last].score):
                break
        reverse(self.path.begin(), self.path.end())
        return 0

    cdef int train_with_beam(self, bint early) except -1 nogil:
        """An early update (Collins and Roark 2004) or a max-violation update (Huang, Fayong and
        Guo 2012). Return 1 if one was needed."""
        cdef int gold = 0, transition, active, worst_gold = 0, worst_rival = 0
        cdef double violation, worst = -1
        self.start_beam(True)
        while True:
            transition = FINISHED
            if not self.system.is_final(self.items[gold].state):
                transition = self.oracle.next(self.items[gold].state)
            active = self.advance_beam(transition)
            if transition != FINISHED:
                gold = self.follow_gold(gold, transition)
            elif not active:
                break
            violation = self.items[self.beam[0]].score - self.items[gold].score
            if early:
                worst = -1  # Only the last step counts.
            if not self.items[self.beam[0]].is_gold and violation >= max(worst, 0):
                worst, worst_gold, worst_rival = violation, gold, self.beam[0]
            if early and self.gold_in_beam() < 0:
                break
        if worst < 0:
            return 0
        # Items are numbered in order of creation, so this stops where the two paths part.
        while worst_gold != worst_rival:
            if worst_gold > worst_rival:
                worst_gold = self.reinforce(worst_gold, 1)
            else:
                worst_rival = self.reinforce(worst_rival, -1)
        self.tables.step(self.tables.rate)
        return 1

    cdef int gold_in_beam(self) noexcept nogil:
        """The item on the oracle's path, or -1 if it has fallen out."""
        cdef int item
        for item in self.beam:
            if self.items[item].is_gold:
                return item
        return -1

    cdef int follow_gold(self, int gold, int transition) except -1 nogil:
        cdef float scores[<int>N_TRANSITIONS]
        if self.gold_in_beam() >= 0:
            return self.gold_in_beam()
        self.score(self.items[gold].state, scores)
        cdef double total = self.items[gold].score + scores[transition]
        return self.extend(Candidate(gold, transition), total, transition)

    cdef int reinforce(self, int item, float amount) except -1 nogil:
        """Add the gradient of the transition that made `item`, and return the item before."""
        cdef int previous = self.items[item].previous
        self.extract(self.items[previous].state)
        self.linear.add(self.features, self.items[item].transition, amount)
        return previous


cdef inline int _best(const float* scores) noexcept nogil:
    cdef int transition, best = 0
    for transition in range(1, N_TRANSITIONS):
        if scores[transition] > scores[best]:
            best = transition
    return best


def parse(
    Tables tables, Batch batch not None, int k, int beam_width, bint swapping, bint stacked=False
):
    """Return the `Trees` and the number of transitions that built each sentence's best."""
    cdef _Search search = _Search(tables, batch, beam_width, swapping, False, stacked)
    cdef Trees trees = Trees(batch, k)
    if tables.training:
        raise ValueError("These tables were opened for training, not for prediction.")
    transitions = np.zeros(batch.n_sentences, "int32")
    cdef int* counts = <int*>address(transitions, "int32", batch.n_sentences)
    cdef int index
    with nogil:
        for index in range(batch.n_sentences):
            search.load(batch, index)
            search.parse(index, trees)
            counts[index] = search.path.size()
    return trees, transitions


def trace(
    Tables tables, Batch batch not None, gold, int width, bint swapping, bint lazy, bint stacked
):
    """The transitions that build the first sentence's best tree, or else its `gold` heads. Each
    comes with the scores of all four, which are -inf where they are not allowed."""
    cdef _Search search = _Search(tables, batch, width, swapping, lazy, stacked)
    cdef Configuration state
    cdef float scores[<int>N_TRANSITIONS]
    search.load(batch, 0)
    if gold is None:
        search.parse(0, Trees(batch, 1))
    else:
        search.oracle.read_tree(batch.checked_trees(gold))
    search.system.start(state)
    steps = []
    while not search.system.is_final(state):
        transition = search.path[len(steps)] if gold is None else search.oracle.next(state)
        search.score(state, scores)
        steps.append((transition, scores))
        search.system.apply(state, transition)
    return steps


def train(
    Tables tables,
    Batch batch not None,
    heads,
    int beam_width,
    bint swapping,
    bint lazy,
    bint early=False,
    bint stacked=False,
):
    """Learn from one pass. Return the wrong transitions (greedy) or updated sentences (beam)."""
    cdef _Search search = _Search(tables, batch, beam_width, swapping, lazy, stacked)
    cdef const int* gold = batch.checked_trees(heads)
    tables.require_training()
    cdef int index, loss = 0
    with nogil:
        for index in range(batch.n_sentences):
            search.load(batch, index)
            search.oracle.read_tree(gold + search.system.sentence.first)
            tables.next_sentence()
            loss += search.train_greedily() if beam_width == 1 else search.train_with_beam(early)
    return loss
