"""Beam search with dynamic programming (Huang and Sagae 2010) over the top-down system."""

from libc.math cimport INFINITY
from libc.string cimport memcmp
from libcpp.algorithm cimport sort

from ..graph.arcs cimport PRUNED_PENALTY
from ..._docs.arrays cimport NONE, POS, Batch
from ..stepback.surroundings cimport N_WORD_SLOTS, N_WORD_VALUES, WORD_CONTEXT, describe_words
from .system cimport (
    COMPLETE,
    CONTEXT_SIZE,
    N_ACTIONS,
    N_SLOTS,
    N_VALUES,
    PREDICT_LEFT,
    PREDICT_RIGHT,
    SCAN,
)

cdef enum:
    NO_LINK = -1


cdef bint _ranks_higher(const Rank& one, const Rank& other) noexcept nogil:
    if one.priority != other.priority:
        return one.priority > other.priority
    if one.inside != other.inside:
        return one.inside > other.inside
    return one.candidate < other.candidate


cdef inline bint _equal(const Signature& one, const Signature& other) noexcept nogil:
    if one.head != other.head or one.last_child != other.last_child or one.start != other.start:
        return False
    return memcmp(&one, &other, sizeof(Signature)) == 0


cdef class Beam:
    """States are numbered in `states`, the start being 0. `first` may be None."""

    def __init__(
        self,
        Tables tables not None,
        Batch batch not None,
        *,
        int width,
        int prediction_size,
        First first,
        bint merging,
        bint estimating,
        double prune_threshold,
    ):
        if width < 1 or prediction_size < 1:
            raise ValueError("The beam width and the prediction size must be at least 1.")
        self.tables, self.width, self.prediction_size = tables, width, prediction_size
        self.first, self.merging, self.estimating = first, merging, estimating
        self.arcs = ArcScorer(tables, batch, prune_threshold, False)
        self.system, self.reachable = TopDownSystem(), ReachableHeads()
        self.stack_model = tables.get("stack", batch, N_SLOTS, N_VALUES, N_ACTIONS)
        self.child_model = tables.get("child", batch, N_SLOTS, N_VALUES, 1)
        self.root_model = tables.get("root", batch, N_WORD_SLOTS, N_WORD_VALUES, 1)
        if "sibling_prediction" in tables:
            self.sibling_model = tables.get("sibling_prediction", batch, N_SLOTS, N_VALUES, 1)

    cdef int start(self, int index, const int* gold) except -1 nogil:
        """Begin a sentence of the batch. For training, `gold[1..n]` are its heads."""
        cdef int word
        self.arcs.score(index, gold)
        describe_words(self.arcs.sentence, self.word_contexts)
        if self.estimating:
            self.reachable.load(self.arcs.scores.data(), self.arcs.sentence.length)
        if self.first is not None:
            self.tag_indices.clear()
            for word in range(self.arcs.size):
                self.tag_indices.push_back(self.first.index_of(self.arcs.sentence.get(word, POS)))
        self.states.clear()
        self.states.resize(1)
        self.system.start(&self.arcs.sentence, self.states[0].signature)
        self.states[0].predictors = NO_LINK
        self.states[0].is_gold = self.states[0].holds_gold = gold != NULL
        self.links.clear()
        self.beam.assign(1, 0)
        return 0

    cdef int advance(self, Move gold) except -1 nogil:
        """Take one of the 3n steps. In training, `gold` is the oracle's move."""
        cdef float scores[<int>N_ACTIONS]
        cdef int kept, place, count = self.beam.size()
        cdef State* state
        cdef Rank rank
        self.candidates.clear()
        self.ranks.clear()
        self.hopeless = -INFINITY
        if <int>self.features.size() < count:
            self.features.resize(count)
        # Extracting for the whole beam first lets the prefetches overlap.
        for place in range(count):
            self._extract(self.beam[place], self.features[place])
        for place in range(count):
            self.stack_model.score_row(self.features[place], scores)
            self._expand(self.beam[place], scores, gold)
        sort(self.ranks.begin(), self.ranks.end(), _ranks_higher)
        self.beam.clear()
        for rank in self.ranks:
            if rank.priority < self.hopeless:
                break
            state = &self.candidates[rank.candidate]
            for kept in self.beam:
                if self.merging and _equal(self.states[kept].signature, state.signature):
                    self._merge(kept, state[0])
                    break
            else:
                if <int>self.beam.size() < self.width:
                    self.beam.push_back(self._keep(state[0]))
        return 0

    cdef int follow(self, int origin, Move move) except -1 nogil:
        """Apply one move outside the beam, and return the new state."""
        cdef float scores[<int>N_ACTIONS]
        cdef Features features
        self.hopeless = -INFINITY
        self._extract(origin, features)
        self.stack_model.score_row(features, scores)
        if move.action == SCAN:
            self._scan(origin, scores[move.action], move)
        elif move.action == COMPLETE:
            self._complete(
                origin, self.links[self.states[origin].predictors], scores[move.action], move
            )
        else:
            self._predict(origin, move, scores[move.action], move)
        return self._keep(self.candidates.back())

    cdef int list_moves(self, int origin) except -1 nogil:
        """Fill `candidates` with the states that one state leads to."""
        self.beam.assign(1, origin)
        return self.advance(Move(NONE, NONE))

    cdef int reinforce(self, int origin, Move move, float amount) except -1 nogil:
        """Gather the gradient of a move, apart from its first-order arc."""
        cdef int context[<int>CONTEXT_SIZE]
        cdef Signature* signature = &self.states[origin].signature
        self.system.describe(signature[0], context)
        self.stack_model.add(self.arcs.sentence, context, move.action, amount)
        if move.child == NONE:
            return 0
        self.system.describe_child(signature[0], move.child, context)
        self.child_model.add(self.arcs.sentence, context, 0, amount)
        if signature.head == 0:
            self.root_model.add(
                self.arcs.sentence, &self.word_contexts[move.child * WORD_CONTEXT], 0, amount
            )
        elif self.sibling_model:
            self.sibling_model.add(self.arcs.sentence, context, 0, amount)
        return 0

    cdef double estimate(self, const State& state, int* heads) except? -1 nogil:
        """The most that the words without a head can add in first-order scores."""
        cdef const State* tree = &state
        if not self.estimating:
            return 0
        self.stack.clear()
        while tree.signature.head:
            self.stack.push_back(tree.signature.head)
            tree = &self.states[tree.below]
        return self.reachable.best_total(
            state.signature.front, self.stack.data(), self.stack.size(), heads
        )

    cdef void _extract(self, int origin, Features& features) noexcept nogil:
        cdef int context[<int>CONTEXT_SIZE]
        self.system.describe(self.states[origin].signature, context)
        self.stack_model.extract(self.arcs.sentence, context, features)

    cdef int _expand(self, int origin, const float* scores, Move gold) except -1 nogil:
        cdef Signature* state = &self.states[origin].signature
        if state.front == state.head:
            return self._scan(origin, scores[<int>SCAN], gold)
        cdef bint can_complete = self.system.can_complete(state[0])
        cdef int link = self.states[origin].predictors if can_complete else NO_LINK
        while link != NO_LINK:
            self._complete(origin, self.links[link], scores[<int>COMPLETE], gold)
            link = self.links[link].next
        cdef int child, before = self.ranks.size()
        cdef int action = PREDICT_LEFT if state.front < state.head else PREDICT_RIGHT
        self._choose_children(state[0], not can_complete)
        for child in self.children:
            self._predict(origin, Move(action, child), scores[action], gold)
        if <int>self.ranks.size() - before > self.prediction_size:
            sort(self.ranks.begin() + before, self.ranks.end(), _ranks_higher)
            self.ranks.resize(before + self.prediction_size)
        return 0

    cdef int _choose_children(self, const Signature& state, bint needed) except -1 nogil:
        """The words that pass FIRST (all, if none does) and whose arc was not pruned. If a child
        is `needed` and there is no such word, first FIRST gives way and then the pruning."""
        cdef int child, end = self.system.prediction_end(state), row = state.head * self.arcs.size
        cdef bint any_passes = False
        self.children.clear()
        for child in range(state.front, end if self.first is not None else 0):
            if self.first.allows(self.tag_indices[child], self.tag_indices[state.front]):
                any_passes = True
                if self.arcs.kept[row + child]:
                    self.children.push_back(child)
        if self.children.empty() and (needed or not any_passes):
            for child in range(state.front, end):
                if self.arcs.kept[row + child]:
                    self.children.push_back(child)
        if self.children.empty() and needed:
            for child in range(state.front, end):
                self.children.push_back(child)
        return 0

    cdef State _successor(self, int origin, Move move, double score, Move gold) noexcept nogil:
        cdef State state = self.states[origin]
        cdef bint is_gold = move.action == gold.action and move.child == gold.child
        state.move, state.previous, state.alternative = move, origin, 0
        state.forward += score
        state.inside += score
        state.is_gold &= is_gold
        state.holds_gold &= is_gold
        return state

    cdef int _predict(self, int origin, Move move, double score, Move gold) except -1 nogil:
        cdef int context[<int>CONTEXT_SIZE]
        cdef Signature* signature = &self.states[origin].signature
        cdef State state = self._successor(origin, move, 0, gold)
        state.signature, state.below = self.system.predict(signature[0], move.child), origin
        state.estimate = self.estimate(state, NULL)
        score += self.arcs.scores[signature.head * self.arcs.size + move.child]
        if state.forward + score + state.estimate < self.hopeless:
            return 0
        self.system.describe(signature[0], context)
        self.system.describe_child(signature[0], move.child, context)
        score += self.child_model.score(self.arcs.sentence, context)
        if signature.head == 0:
            score += self.root_model.score(
                self.arcs.sentence, &self.word_contexts[move.child * WORD_CONTEXT]
            )
        elif self.sibling_model:
            score += self.sibling_model.score(self.arcs.sentence, context)
        state.forward += score
        state.inside, state.prediction_score = 0, score
        return self._offer(state)

    cdef int _scan(self, int origin, double score, Move gold) except -1 nogil:
        cdef State state = self._successor(origin, Move(SCAN, NONE), score, gold)
        state.signature.front += 1
        return self._offer(state)

    cdef int _complete(self, int origin, Link link, double score, Move gold) except -1 nogil:
        cdef State state = self._successor(origin, Move(COMPLETE, NONE), score, gold)
        cdef State* predictor = &self.states[link.predictor]
        state.signature = self.system.complete(state.signature, predictor.signature)
        state.forward = predictor.forward + link.score + state.inside
        state.inside = predictor.inside + link.score + state.inside
        state.popped_to, state.below = link.predictor, predictor.below
        state.predictors = predictor.predictors
        state.holds_gold &= link.is_gold
        state.is_gold = state.holds_gold and predictor.is_gold
        state.estimate = self.estimate(state, NULL)
        return self._offer(state)

    cdef int _offer(self, State& state) except -1 nogil:
        state.priority = state.forward + state.estimate
        # A state this far behind needs a pruned arc that the leader can do without.
        self.hopeless = max(self.hopeless, state.priority - PRUNED_PENALTY / 2)
        self.ranks.push_back(Rank(state.priority, state.inside, self.candidates.size()))
        self.candidates.push_back(state)
        return 0

    cdef int _keep(self, State& state) except -1 nogil:
        if state.move.child != NONE:
            state.predictors = self._link(state, NO_LINK)
        self.states.push_back(state)
        return self.states.size() - 1

    cdef int _merge(self, int kept, State& state) except -1 nogil:
        """Predicted states unite their predictors. Of other states, the better one stays."""
        if state.move.child != NONE:
            self.states[kept].predictors = self._link(state, self.states[kept].predictors)
            self.states[kept].holds_gold |= state.holds_gold
        elif self.keeps_alternatives:
            while self.states[kept].alternative:
                kept = self.states[kept].alternative
            self.states.push_back(state)
            self.states[kept].alternative = self.states.size() - 1
        return 0

    cdef int _link(self, const State& predicted, int next) except -1 nogil:
        self.links.push_back(
            Link(predicted.previous, predicted.prediction_score, predicted.holds_gold, next)
        )
        return self.links.size() - 1
