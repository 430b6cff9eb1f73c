"""Keeps spaCy from misreading the sentence boundaries of trees with crossing arcs."""

from libcpp.vector cimport vector

from .arrays cimport address

cdef enum:
    SPACY_ROUNDS = 12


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
