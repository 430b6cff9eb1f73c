"""The eager oracle of Nivre (2009) and the lazy one of Nivre, Kuhlmann and Hall (2009)."""

from ..._docs.arrays cimport NONE, Batch
from .system cimport LEFT_ARC, RIGHT_ARC, SHIFT, SWAP, Cell

import numpy as np


cdef class SwapOracle:
    def __init__(self, SwapSystem system not None, bint lazy):
        self.system, self.lazy = system, lazy

    cdef int read_tree(self, const int* heads) except -1 nogil:
        cdef int word, length = self.system.sentence.length
        self.heads.assign(1, NONE)
        self.n_children.assign(length + 1, 0)
        for word in range(length):
            self.heads.push_back(heads[word])
            self.n_children[heads[word]] += 1
        self._find_order()
        return self._find_components()

    cdef int _find_order(self) except -1 nogil:
        """The projective order: each word's place in the in-order walk of the gold tree."""
        cdef int word, other, place = 0, length = self.system.sentence.length
        cdef vector[int] pending  # a word to expand, or its complement: a word to number
        self.order.resize(length + 1)
        pending.push_back(0)
        while not pending.empty():
            word = pending.back()
            pending.pop_back()
            if word < 0:
                self.order[~word] = place
                place += 1
                continue
            for other in range(length, -1, -1):
                if other == word:
                    pending.push_back(~word)
                elif self.heads[other] == word:
                    pending.push_back(other)
        return 0

    cdef int _find_components(self) except -1 nogil:
        """Maximal projective components: the subtrees that can be built without a swap."""
        cdef int word, top, second, child, length = self.system.sentence.length
        cdef vector[int] stack, missing = self.n_children
        self.component.resize(length + 1)
        for word in range(1, length + 1):
            self.component[word] = word
            stack.push_back(word)
            while stack.size() > 1:
                top, second = stack.back(), stack[stack.size() - 2]
                if self.heads[second] == top and missing[second] == 0:
                    child = second
                elif self.heads[top] == second and missing[top] == 0:
                    child = top
                else:
                    break
                stack.pop_back()
                stack[stack.size() - 1] = self.component[child] = self.heads[child]
                missing[self.heads[child]] -= 1
        for word in range(1, length + 1):
            while self.component[word] != self.component[self.component[word]]:
                self.component[word] = self.component[self.component[word]]
        return 0

    cdef int next(self, const Configuration& state) except -1 nogil:
        cdef const Cell* top = &self.system.cells[state.stack]
        cdef const Cell* second = &self.system.cells[top.next]
        cdef int front = self.system.front(state), transition = SHIFT
        if second.word != NONE:
            if self.heads[second.word] == top.word and _is_complete(second, self.n_children):
                transition = LEFT_ARC
            elif self.heads[top.word] == second.word and _is_complete(top, self.n_children):
                transition = RIGHT_ARC
            elif self.order[top.word] < self.order[second.word] and not (
                self.lazy and front != NONE and self.component[top.word] == self.component[front]
            ):
                transition = SWAP
        if not self.system.allowed(state) >> transition & 1:
            with gil:
                raise ValueError("A tree with crossing arcs cannot be built without swapping.")
        return transition


cdef inline bint _is_complete(const Cell* cell, const vector[int]& n_children) noexcept nogil:
    return cell.n_left + cell.n_right == n_children[cell.word]


def derive(Batch batch not None, heads, bint swapping, bint lazy):
    """Follow the oracle. Return the heads that it builds and each sentence's transition count."""
    cdef const int* gold = batch.checked_trees(heads)
    cdef SwapSystem system = SwapSystem(swapping)
    cdef SwapOracle oracle = SwapOracle(system, lazy)
    cdef Configuration state
    cdef int index, count
    built, counts = np.full(batch.n_words, -1, "int32"), np.zeros(batch.n_sentences, "int32")
    for index in range(batch.n_sentences):
        batch.load(index, system.sentence)
        oracle.read_tree(gold + system.sentence.first)
        system.start(state)
        count = 0
        while not system.is_final(state):
            system.apply(state, oracle.next(state))
            count += 1
            if state.child:
                built[system.sentence.first + state.child - 1] = state.head
        counts[index] = count
    return built, counts
