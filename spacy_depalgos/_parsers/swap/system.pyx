"""The transition system of Nivre (2009): arc-standard with SWAP."""

from ..._docs.arrays cimport NONE, POS, count_punctuation, distance_band, tag_bits

TRANSITIONS = ("SHIFT", "LEFT-ARC", "RIGHT-ARC", "SWAP")
SLOTS = (
    "s0", "s1", "s2", "s3", "b0", "b1", "b2", "b3",
    "s0l", "s0l2", "s0ll", "s0r", "s0r2", "s0rl", "s0start",
    "s1l", "s1l2", "s1ll", "s1r", "s1r2", "s1rl", "s1start",
)
VALUES = (
    "distance", "gap", "commas", "s0lefts", "s0rights", "s1lefts", "s1rights",
    "s0ltags", "s0rtags", "s1ltags", "s1rtags",
)


cdef inline Cell _leaf(int word, int next) noexcept nogil:
    return Cell(word, next, NONE, NONE, NONE, NONE, NONE, NONE, 0, 0, word, word, 0, 0)


cdef class SwapSystem:
    """Configurations of one sentence. Transitions add cells and change none, so copies are free."""

    def __init__(self, bint swapping):
        self.swapping = swapping

    cdef int start(self, Configuration& state) except -1 nogil:
        self.cells.assign(1, _leaf(NONE, 0))
        self.cells.push_back(_leaf(0, 0))
        count_punctuation(self.sentence, self.punctuation)
        state.stack = state.unread = 1
        state.swapped = state.head = state.child = 0
        return 0

    cdef bint is_final(self, const Configuration& state) noexcept nogil:
        return self.cells[state.stack].word == 0 and self.front(state) == NONE

    cdef int front(self, const Configuration& state) noexcept nogil:
        if state.swapped:
            return self.cells[state.swapped].word
        return state.unread if state.unread <= self.sentence.length else NONE

    cdef int allowed(self, const Configuration& state) noexcept nogil:
        """A bit for each transition that is allowed."""
        cdef int top = self.cells[state.stack].word
        cdef int second = self.cells[self.cells[state.stack].next].word
        cdef bint buffer_empty = self.front(state) == NONE
        return (
            (not buffer_empty) << SHIFT
            | (second > 0) << LEFT_ARC
            | (second > 0 or (second == 0 and buffer_empty)) << RIGHT_ARC
            | (self.swapping and 0 < second < top) << SWAP
        )

    cdef int apply(self, Configuration& state, int transition) except -1 nogil:
        cdef Cell top = self.cells[state.stack]
        cdef Cell second = self.cells[top.next]
        state.head = state.child = 0
        if transition == SHIFT:
            if state.swapped:
                top = self.cells[state.swapped]
                state.swapped, top.next = top.next, state.stack
            else:
                top = _leaf(state.unread, state.stack)
                state.unread += 1
        elif transition == SWAP:
            top.next, second.next = second.next, state.swapped
            state.swapped = self.cells.size()
            self.cells.push_back(second)
        elif transition == LEFT_ARC:
            state.head, state.child = top.word, second.word
            _attach(top, second, self.sentence.get(second.word, POS))
            top.next = second.next
        else:
            state.head, state.child = second.word, top.word
            _attach(second, top, self.sentence.get(top.word, POS))
            top = second
        state.stack = self.cells.size()
        self.cells.push_back(top)
        return 0

    cdef void describe(self, const Configuration& state, int* context) noexcept nogil:
        """Fill in SLOTS and VALUES."""
        cdef const Cell* cells = self.cells.data()
        cdef const Cell* top = cells + state.stack
        cdef const Cell* second = cells + top.next
        cdef const Cell* third = cells + second.next
        cdef int index, swapped = state.swapped, unread = state.unread
        context[0], context[1] = top.word, second.word
        context[2], context[3] = third.word, cells[third.next].word
        for index in range(4, 8):
            if swapped:
                context[index], swapped = cells[swapped].word, cells[swapped].next
            else:
                context[index] = unread if unread <= self.sentence.length else NONE
                unread += 1
        _describe_children(top, context + 8)
        _describe_children(second, context + 15)
        cdef int* values = context + N_SLOTS
        values[0] = values[1] = values[2] = 0
        if second.word > 0:
            values[0] = distance_band(top.word - second.word)
            values[2] = min(abs(self.punctuation[top.word] - self.punctuation[second.word]), 3)
        if context[4] != NONE:
            values[1] = distance_band(context[4] - top.word)
        values[3], values[4] = top.n_left, top.n_right
        values[5], values[6] = second.n_left, second.n_right
        values[7], values[8] = top.left_tags, top.right_tags
        values[9], values[10] = second.left_tags, second.right_tags


cdef inline void _attach(Cell& head, const Cell& child, uint32_t tag) noexcept nogil:
    head.start, head.end = min(head.start, child.start), max(head.end, child.end)
    if child.word < head.word:
        head.left2, head.left, head.left_left = head.left, child.word, child.left
        head.n_left += 1
        head.left_tags |= tag_bits(tag)
    else:
        head.right2, head.right, head.right_left = head.right, child.word, child.left
        head.n_right += 1
        head.right_tags |= tag_bits(tag)


cdef inline void _describe_children(const Cell* cell, int* slots) noexcept nogil:
    slots[0], slots[1], slots[2] = cell.left, cell.left2, cell.left_left
    slots[3], slots[4], slots[5] = cell.right, cell.right2, cell.right_left
    slots[6] = cell.start
