"""Head-driven top-down parsing: the best trees of a finished beam, and training."""

from libc.math cimport INFINITY
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport NONE, Batch, Trees
from .beam cimport Beam, State
from .system cimport COMPLETE, Move, derive


cdef struct Step:
    int origin
    Move move

# A derivation: that of `parent`, but from `step` (counted from the end) back, that of `state`.
cdef struct Detour:
    int parent
    int step
    int state

cdef enum:
    NO_PARENT = -1


cdef class _Derivations:
    cdef Beam beam
    cdef vector[int] chosen  # the state to take at each step from the end, or 0 for the best
    cdef vector[int] visited
    cdef vector[int] predictors
    cdef vector[Detour] detours
    cdef vector[int] heads
    cdef vector[Step] steps

    def __init__(self, Beam beam not None):
        self.beam = beam

    cdef int search(self, int index) except -1 nogil:
        self.beam.start(index, NULL)
        for _ in range(3 * self.beam.arcs.sentence.length):
            self.beam.advance(Move(NONE, NONE))
        return 0

    cdef int trace(self, int last, vector[Step]& steps, vector[int]& heads) except -1 nogil:
        """The steps that lead to a state, last first, and their arcs; other words get NONE."""
        cdef State* state
        steps.clear()
        self.visited.clear()
        heads.assign(self.beam.arcs.size, NONE)
        while last:
            if steps.size() < self.chosen.size() and self.chosen[steps.size()]:
                last = self.chosen[steps.size()]
            self.visited.push_back(last)
            state = &self.beam.states[last]
            last = state.previous
            if state.move.action == COMPLETE:
                self.predictors.push_back(state.popped_to)
            elif state.move.child != NONE:
                if not self.predictors.empty():
                    last = self.predictors.back()
                    self.predictors.pop_back()
                heads[state.move.child] = self.beam.states[last].signature.head
            steps.push_back(Step(last, state.move))
        return 0

    cdef int add_best_trees(self, int index, Trees trees) except -1 nogil:
        """Merged states pack many derivations. List them best first, each as a chain of detours
        from a better one."""
        cdef priority_queue[pair[double, int]] queue
        cdef int state, detour, link, step, length = self.beam.arcs.sentence.length
        cdef double score
        self.detours.clear()
        for state in self.beam.beam:
            score = self.beam.states[state].forward
            self.offer(queue, score, Detour(NO_PARENT, 0, state))
            self.offer_alternatives(queue, score, Detour(NO_PARENT, 0, state))
        while not queue.empty():
            score, detour = queue.top().first, -queue.top().second
            queue.pop()
            self.chosen.assign(3 * length, 0)
            link = detour
            while link != NO_PARENT:
                self.chosen[self.detours[link].step] = self.detours[link].state
                link = self.detours[link].parent
            self.trace(self.chosen[0], self.steps, self.heads)
            if not trees.add(
                index, self.beam.arcs.sentence.first, length, self.heads.data(), score
            ):
                break
            for step in range(self.detours[detour].step + 1, 3 * length):
                self.offer_alternatives(queue, score, Detour(detour, step, self.visited[step]))
        return 0

    cdef int offer_alternatives(
        self, priority_queue[pair[double, int]]& queue, double score, Detour detour
    ) except -1 nogil:
        cdef double loss, best = self.beam.states[detour.state].inside
        while self.beam.states[detour.state].alternative:
            detour.state = self.beam.states[detour.state].alternative
            loss = max(best - self.beam.states[detour.state].inside, 0)
            self.offer(queue, score - loss, detour)
        return 0

    cdef int offer(
        self, priority_queue[pair[double, int]]& queue, double score, Detour detour
    ) except -1 nogil:
        queue.push(pair[double, int](score, -<int>self.detours.size()))
        self.detours.push_back(detour)
        return 0


cdef class _Trainer(_Derivations):
    cdef vector[int] gold_heads
    cdef vector[Move] gold_moves
    cdef vector[Step] rival_steps
    cdef vector[int] rival_heads

    cdef int train(self, int index, const int* heads, int length, bint early) except -1 nogil:
        """An early update (Collins and Roark 2004) or a max-violation update (Huang, Fayong and
        Guo 2012). Return 1 if one was needed."""
        cdef int gold = 0, best = 0, worst_gold = 0, worst_rival = 0
        cdef double violation, worst = -INFINITY if early else 0
        cdef Move move
        derive(heads, length, self.gold_moves)
        self.gold_heads.assign(heads, heads + length)
        self.gold_heads.insert(self.gold_heads.begin(), 0)
        self.beam.tables.next_sentence()
        self.beam.start(index, self.gold_heads.data())
        for move in self.gold_moves:
            self.beam.advance(move)
            best, gold = self.beam.beam[0], self.beam.follow(gold, move)
            violation = self.beam.states[best].priority - self.beam.states[gold].priority
            if self.beam.states[best].is_gold:
                worst_rival = 0 if early else worst_rival
            elif early or violation >= worst:
                worst, worst_gold, worst_rival = violation, gold, best
            if early and not self.beam_holds_gold():
                break
        if worst_rival:
            self.update(worst_gold, worst_rival)
        return worst_rival != 0

    cdef bint beam_holds_gold(self) noexcept nogil:
        cdef int state
        for state in self.beam.beam:
            if self.beam.states[state].holds_gold:
                return True
        return False

    cdef int update(self, int gold, int rival) except -1 nogil:
        cdef int word, step
        self.trace(gold, self.steps, self.heads)
        self.trace(rival, self.rival_steps, self.rival_heads)
        while not self.steps.empty() and _same(self.steps.back(), self.rival_steps.back()):
            self.steps.pop_back()
            self.rival_steps.pop_back()
        for step in range(<int>self.steps.size()):
            self.beam.reinforce(self.steps[step].origin, self.steps[step].move, 1)
            self.beam.reinforce(self.rival_steps[step].origin, self.rival_steps[step].move, -1)
        # The estimates had a share in the ranking, so the arcs behind them have one in the update.
        self.beam.estimate(self.beam.states[gold], self.heads.data())
        self.beam.estimate(self.beam.states[rival], self.rival_heads.data())
        for word in range(1, self.beam.arcs.size):
            if self.heads[word] != self.rival_heads[word]:
                self.reinforce_arc(self.heads[word], word, 1)
                self.reinforce_arc(self.rival_heads[word], word, -1)
        self.beam.tables.step(self.beam.tables.rate)
        return 0

    cdef int reinforce_arc(self, int head, int child, float amount) except -1 nogil:
        if head != NONE and self.beam.arcs.kept[head * self.beam.arcs.size + child]:
            self.beam.arcs.add(head, child, amount)
        return 0


cdef inline bint _same(const Step& one, const Step& other) noexcept nogil:
    return one.move.action == other.move.action and one.move.child == other.move.child


def parse(Beam beam not None, int k):
    """Up to k `Trees` for each sentence of the beam's batch."""
    cdef Batch batch = beam.arcs.batch
    cdef _Derivations derivations = _Derivations(beam)
    cdef Trees trees = Trees(batch, k)
    cdef int index
    beam.keeps_alternatives = k > 1
    with nogil:
        for index in range(batch.n_sentences):
            derivations.search(index)
            derivations.add_best_trees(index, trees)
    return trees


def best_moves(Beam beam not None):
    """The moves that build the first sentence's best tree, as (action, predicted child)."""
    cdef _Derivations derivations = _Derivations(beam)
    derivations.search(0)
    derivations.add_best_trees(0, Trees(beam.arcs.batch, 1))
    return [(step.move.action, step.move.child) for step in derivations.steps][::-1]


def gold_moves(Batch batch not None, heads):
    """As `best_moves`, for the oracle."""
    cdef vector[Move] moves
    derive(batch.checked_trees(heads), batch._offsets[1], moves)
    return [(move.action, move.child) for move in moves]


def score_moves(Beam beam not None, moves):
    """For each of a derivation's moves: the (i, h, j) before it, and the priority that it and its
    rivals lead to."""
    cdef int origin = 0
    cdef State state
    beam.start(0, NULL)
    steps = []
    for action, child in moves:
        beam.list_moves(origin)
        priorities = {}
        for state in beam.candidates:
            priorities[state.move.action, state.move.child] = state.priority
        state, origin = beam.states[origin], beam.follow(origin, Move(action, child))
        priorities[action, child] = beam.states[origin].priority
        position = state.signature.front, state.signature.head, state.signature.limit
        steps.append((position, priorities))
    return steps


def train(Beam beam not None, heads, bint early_update):
    """Learn from one pass over projective trees. Return the number of updates."""
    cdef Batch batch = beam.arcs.batch
    cdef _Trainer trainer = _Trainer(beam)
    cdef const int* gold = batch.checked_trees(heads)
    cdef int index, first, loss = 0
    beam.tables.require_training()
    with nogil:
        for index in range(batch.n_sentences):
            first = batch._offsets[index]
            loss += trainer.train(
                index, gold + first, batch._offsets[index + 1] - first, early_update
            )
    return loss
