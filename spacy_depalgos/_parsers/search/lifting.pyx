"""Lifting arcs: pseudo-projective trees (Nivre and Nilsson 2005), and trees that spaCy can keep."""

from libcpp.vector cimport vector

from .arrays cimport Batch, address

cdef enum:
    SPACY_ROUNDS = 12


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


def keep_boundaries(heads, offsets):
    """Change `heads` (int32 token indices; a root points to itself) so that spaCy finds the
    sentence starts `offsets` from them.

    spaCy takes a sentence to start at its root's left edge. It finds edges by sweeping back and
    forth, and stops after twelve rounds or when a wrong start happens to look right. If that would
    go wrong, the first word moves up the tree until it does not.
    """
    cdef int count = len(heads), index, start, end, word
    cdef int* tree = <int*>address(heads, "int32", count)
    cdef const int* bounds = <int*>address(offsets, "int32", len(offsets))
    cdef vector[int] edges
    for index in range(len(offsets) - 1):
        start, end = bounds[index], bounds[index + 1]
        if not 0 <= start < end <= count:
            raise ValueError("Sentence offsets must rise.")
        for word in range(start, end):
            if not start <= tree[word] < end:
                raise ValueError("A head lies outside its sentence.")
        while not _spacy_finds_start(tree, start, end, edges):
            tree[start] = tree[tree[start]]


cdef bint _spacy_finds_start(const int* heads, int start, int end, vector[int]& edges) except -1:
    cdef int word, edge, root = start, _round, steps = 0
    cdef bint crossed
    while heads[root] != root:
        root, steps = heads[root], steps + 1
        if steps > end - start:
            raise ValueError("The heads hold a cycle.")
    edges.resize(end)
    for word in range(start, end):
        edges[word] = word
    for _round in range(SPACY_ROUNDS):
        for word in range(start, end):
            edges[heads[word]] = min(edges[heads[word]], edges[word])
        if edges[root] == start:
            return True
        for word in range(end - 1, start - 1, -1):
            edges[heads[word]] = min(edges[heads[word]], edges[word])
        edge = edges[root]
        if edge == start:
            return True
        # spaCy's check passes over an arc into the wrong start, and over a Doc's last token.
        crossed = False
        for word in range(start, end - 1):
            crossed |= heads[word] > edge if word < edge else heads[word] < edge
        if not crossed:
            return False
    return False
