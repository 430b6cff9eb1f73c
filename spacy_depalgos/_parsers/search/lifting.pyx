"""Pseudo-projective trees (Nivre and Nilsson 2005): lifting crossing arcs, and restoring them."""

from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address


cdef inline bint _dominates(const int* heads, int ancestor, int word) noexcept nogil:
    while word and word != ancestor:
        word = heads[word]
    return word == ancestor


cdef int _shortest_crossing(const int* heads, int length) noexcept nogil:
    """The child of the shortest arc that spans a word its head does not dominate, or 0."""
    cdef int child, between, found = 0, shortest = length + 1
    for child in range(1, length + 1):
        if heads[child] == 0 or abs(heads[child] - child) >= shortest:
            continue
        for between in range(min(child, heads[child]) + 1, max(child, heads[child])):
            if not _dominates(heads, heads[child], between):
                found, shortest = child, abs(heads[child] - child)
                break
    return found


def lift(Batch batch not None, heads):
    """Return projective trees, made by moving crossing arcs up to an ancestor."""
    batch.checked_trees(heads)
    lifted = heads.copy()
    cdef int* data = <int*>address(lifted, "int32", batch.n_words)
    cdef int* tree
    cdef int index, child
    for index in range(batch.n_sentences):
        tree = data + batch._offsets[index] - 1
        while True:
            child = _shortest_crossing(tree, batch._offsets[index + 1] - batch._offsets[index])
            if child == 0:
                break
            tree[child] = tree[tree[child]]
    return lifted


def restore(Batch batch not None, heads, relations, targets):
    """Undo `lift`: move each word with a target (not -1) down to the nearest descendant of its
    head, breadth first, whose relation is that target."""
    batch.checked_trees(heads)
    restored = heads.copy()
    cdef int* data = <int*>address(restored, "int32", batch.n_words)
    cdef const int* relation = <int*>address(relations, "int32", batch.n_words)
    cdef const int* target = <int*>address(targets, "int32", batch.n_words)
    cdef int index, shift, word, length
    for index in range(batch.n_sentences):
        shift = batch._offsets[index] - 1
        length = batch._offsets[index + 1] - batch._offsets[index]
        for word in range(1, length + 1):
            if target[shift + word] >= 0 and data[shift + word]:
                _lower(data + shift, relation + shift, length, word, target[shift + word])
    return restored


cdef int _lower(int* heads, const int* relations, int length, int word, int target) except -1:
    cdef vector[int] queue = [heads[word]]
    cdef size_t position = 0
    cdef int other
    while position < queue.size():
        for other in range(1, length + 1):
            if heads[other] == queue[position] and other != word:
                if relations[other] == target:
                    heads[word] = other
                    return 0
                queue.push_back(other)
        position += 1
    return 0


def restore_by_scores(Batch batch not None, heads, double margin, pinned=None):
    """For a projective search on log probabilities, which are `batch.biases`: move a word to its
    likeliest head if that gains more than `margin` and is a crossing arc, which the search could
    not build (after McDonald and Pereira 2006). `pinned` words and constrained sentences stay."""
    batch.checked_trees(heads)
    batch.require_biases()
    restored = heads.copy()
    cdef int* data = <int*>address(restored, "int32", batch.n_words)
    cdef const uint8_t* fixed = NULL
    if pinned is not None:
        fixed = <uint8_t*>address(pinned, "bool", batch.n_words)
    cdef int index, shift, word, length
    for index in range(batch.n_sentences):
        shift = batch._offsets[index] - 1
        length = batch._offsets[index + 1] - batch._offsets[index]
        for word in range(1, 1 if batch._constrained[index] else length + 1):
            if data[shift + word] and not (fixed and fixed[shift + word]):
                _move_across(data + shift, batch._biases[index], length, word, margin)
    return restored


cdef void _move_across(
    int* heads, const double* scores, int length, int word, double margin
) noexcept nogil:
    cdef int head, size = length + 1, own = heads[word], best = own
    cdef double needed = scores[own * size + word] + margin
    for head in range(1, size if needed < 0 else 0):
        if scores[head * size + word] > needed and not _dominates(heads, word, head):
            best, needed = head, scores[head * size + word]
    if best != own:
        head = _count_crossings(heads, length, word)
        heads[word] = best
        if _count_crossings(heads, length, word) <= head:
            heads[word] = own


cdef int _count_crossings(const int* heads, int length, int word) noexcept nogil:
    """The arcs that cross the word's."""
    cdef int other, count = 0, low = min(word, heads[word]), high = max(word, heads[word])
    for other in range(1, length + 1):
        if low < other < high:
            count += not low <= heads[other] <= high
        elif other != low and other != high:
            count += low < heads[other] < high
    return count
