"""The deductive system of Hayashi, Watanabe, Asahara and Matsumoto (2012), its oracle and FIRST."""

from ..._docs.arrays cimport NONE, POS, Batch, count_punctuation, distance_band, tag_bits

ACTIONS = ("predict-left", "predict-right", "scan", "complete")
SLOTS = (
    "head", "front", "limit", "start", "first_child", "last_child", "last_start", "parent",
    "elder", "parent_start", "grandparent", "child", "sibling", "sibling_start",
)
VALUES = (
    "ahead", "room", "lefts", "rights", "left_tags", "right_tags", "attachment", "commas",
    "side", "sibling_gap", "span", "span_tags",
)

cdef enum:
    CHILD = 11
    SIDE = N_SLOTS + 8
    MAX_COUNT = 3
    MAX_TAGS = 4096


cdef class First:
    """FIRST(t): the tags that begin the subtree of some word tagged t. Made from (t, tag) pairs."""

    def __init__(self, pairs):
        tags = sorted({tag for pair in pairs for tag in pair})
        if len(tags) > MAX_TAGS:
            raise ValueError(f"FIRST takes at most {<int>MAX_TAGS} tags; set `first = false`.")
        self._n_tags = len(tags)
        self._index_of_tag = {tag: index for index, tag in enumerate(tags)}
        self._begins.assign(self._n_tags * self._n_tags, False)
        for head, first in pairs:
            self._begins[self.index_of(head) * self._n_tags + self.index_of(first)] = True

    cdef int index_of(self, uint32_t tag) noexcept nogil:
        return self._index_of_tag[tag] if self._index_of_tag.count(tag) else -1

    cdef bint allows(self, int head_tag, int first_tag) noexcept nogil:
        """Tags are indices from `index_of`. Nothing is known against an unseen tag."""
        return head_tag < 0 or first_tag < 0 or self._begins[head_tag * self._n_tags + first_tag]


cdef inline Signature _bare_tree(int head, int front, int limit) noexcept nogil:
    return Signature(
        head, front, limit, front, NONE, NONE, NONE, 0, 0, 0, 0, NONE, NONE, NONE, NONE
    )


cdef class TopDownSystem:
    cdef int start(self, Sentence* sentence, Signature& state) except -1 nogil:
        cdef int word, end, size = sentence.length + 1
        self.sentence = sentence
        count_punctuation(sentence[0], self.punctuation)
        self.tags_between.assign(size * size, 0)
        for word in range(1, size):
            for end in range(word + 1, size):
                self.tags_between[word * size + end] = (
                    self.tags_between[word * size + end - 1] | tag_bits(sentence.get(end - 1, POS))
                )
        (&state)[0] = _bare_tree(0, 1, size)
        return 0

    cdef int prediction_end(self, const Signature& state) noexcept nogil:
        """Any word from the front up to, but not including, this one may be predicted."""
        return state.head if state.front <= state.head else state.limit

    cdef bint can_complete(self, const Signature& state) noexcept nogil:
        if not 0 < state.head < state.front:
            return False
        return state.parent != 0 or state.front > self.sentence.length

    cdef Signature predict(self, const Signature& state, int child) noexcept nogil:
        cdef Signature pushed = _bare_tree(child, state.front, self.prediction_end(state))
        pushed.parent, pushed.elder = state.head, state.last_child
        pushed.parent_start, pushed.grandparent = state.start, state.parent
        return pushed

    cdef Signature complete(
        self, const Signature& state, const Signature& predictor
    ) noexcept nogil:
        cdef Signature popped = predictor
        cdef uint32_t tag = tag_bits(self.sentence.get(state.head, POS))
        popped.front, popped.last_child, popped.last_start = state.front, state.head, state.start
        if state.head < popped.head:
            if not popped.n_left:
                popped.first_child = state.head
            popped.n_left = min(popped.n_left + 1, MAX_COUNT)
            popped.left_tags |= tag
        else:
            popped.n_right = min(popped.n_right + 1, MAX_COUNT)
            popped.right_tags |= tag
        return popped

    cdef void describe(self, const Signature& state, int* context) noexcept nogil:
        """Fill in SLOTS and VALUES, leaving those of a predicted child empty."""
        cdef int* values = context + N_SLOTS
        cdef int length = self.sentence.length
        context[0] = state.head
        context[1] = state.front if state.front <= length else NONE
        context[2] = state.limit if state.limit <= length else NONE
        context[3], context[4] = state.start, state.first_child
        context[5], context[6] = state.last_child, state.last_start
        context[7], context[8] = state.parent, state.elder
        context[9], context[10] = state.parent_start, state.grandparent
        context[11] = context[12] = context[13] = NONE
        values[0] = distance_band(state.front - state.head)
        values[1] = min(state.limit - state.front, 4)
        values[2], values[3] = state.n_left, state.n_right
        values[4], values[5] = state.left_tags, state.right_tags
        values[6] = 0 if state.parent <= 0 else 1 + (state.parent < state.head)
        values[7] = min(self.punctuation[state.front - 1] - self.punctuation[state.start - 1], 3)
        values[8] = values[9] = values[10] = values[11] = 0

    cdef void describe_child(self, const Signature& state, int child, int* context) noexcept nogil:
        """Add a predicted child to what `describe` filled in."""
        cdef bint is_right = state.head < child
        cdef bint has_sibling = state.n_right if is_right else state.n_left
        context[<int>CHILD] = child
        context[CHILD + 1] = state.last_child if has_sibling else NONE
        context[CHILD + 2] = state.last_start if has_sibling else NONE
        context[<int>SIDE] = is_right
        context[SIDE + 1] = distance_band(child - state.last_child) if has_sibling else 0
        context[SIDE + 2] = distance_band(child - state.front)
        context[SIDE + 3] = self.tags_between[state.front * (self.sentence.length + 1) + child]


cdef int derive(const int* heads, int length, vector[Move]& moves) except -1 nogil:
    """The oracle: the 3n moves that build the tree in which `heads[word - 1]` heads each word."""
    cdef int head = 0, front = 1, child
    moves.clear()
    while head or front <= length:
        if front == head:
            moves.push_back(Move(SCAN, NONE))
            front += 1
            continue
        # The next child is the one whose subtree holds the front word.
        child = front if front <= length else 0
        while child and heads[child - 1] != head:
            child = heads[child - 1]
        if child and (front < head) == (child < head) and child >= front:
            moves.push_back(Move(PREDICT_LEFT if child < head else PREDICT_RIGHT, child))
            head = child
        elif not child and 0 < head < front:
            moves.push_back(Move(COMPLETE, NONE))
            head = heads[head - 1]
        else:
            raise ValueError("The top-down parser can only learn from projective trees.")
    return 0


def first_pairs(Batch batch not None, heads):
    """The (tag, tag that begins its subtree) pairs of projective trees."""
    cdef const int* gold = batch.checked_trees(heads)
    cdef Sentence sentence
    cdef vector[Move] moves
    cdef Move move
    cdef int index, front
    pairs = set()
    for index in range(batch.n_sentences):
        batch.load(index, sentence)
        derive(gold + sentence.first, sentence.length, moves)
        front = 1
        for move in moves:
            front += move.action == SCAN
            if move.child != NONE:
                pairs.add((sentence.get(move.child, POS), sentence.get(front, POS)))
    return sorted(pairs)


def follow_oracle(Batch batch not None, heads):
    """For each sentence, the oracle's steps as (action, (i, h, j) before it, template context)."""
    cdef const int* gold = batch.checked_trees(heads)
    cdef TopDownSystem system = TopDownSystem()
    cdef Sentence sentence
    cdef vector[Move] moves
    cdef vector[Signature] predictors
    cdef Move move
    cdef Signature state
    cdef int context[<int>CONTEXT_SIZE]
    derivations = []
    for index in range(batch.n_sentences):
        batch.load(index, sentence)
        system.start(&sentence, state)
        derive(gold + sentence.first, sentence.length, moves)
        derivations.append(steps := [])
        for move in moves:
            system.describe(state, context)
            position = (state.front, state.head, state.limit)
            if move.action == SCAN:
                state.front += 1
            elif move.action == COMPLETE:
                state = system.complete(state, predictors.back())
                predictors.pop_back()
            else:
                system.describe_child(state, move.child, context)
                predictors.push_back(state)
                state = system.predict(state, move.child)
            steps.append((ACTIONS[move.action], position, context))
    return derivations
