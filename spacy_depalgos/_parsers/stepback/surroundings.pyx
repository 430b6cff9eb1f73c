"""Where each word stands in its sentence: what a model needs to pick the root before parsing.

A word's twins have its part of speech. Its clause is the run of words between two punctuation
marks. A free word is one whose first mark is 0: no neighbour has been found to head it.
"""

from libc.stdint cimport uint32_t

from ..._docs.arrays cimport MARK_0, NONE, POS, distance_band, is_punctuation, tag_bits

SLOTS = (
    "w", "twin_before", "twin_after", "free_before", "free_after", "clause_start", "clause_end",
    "first", "last",
)
VALUES = (
    "twins_before", "twins_after", "clause_tags_before", "clause_tags_after", "clauses_before",
    "clauses_after", "words_before", "words_after",
)

# Each is followed by its counterpart for the other side.
cdef enum:
    TWIN = 1
    FREE = 3
    CLAUSE_EDGE = 5
    SENTENCE_EDGE = 7
    TWINS = N_WORD_SLOTS
    CLAUSE_TAGS = N_WORD_SLOTS + 2
    CLAUSES = N_WORD_SLOTS + 4
    WORDS = N_WORD_SLOTS + 6


cdef int describe_words(const Sentence& sentence, vector[int]& contexts) except -1 nogil:
    """Fill in SLOTS and VALUES for each word, from `contexts[word * WORD_CONTEXT]` on."""
    contexts.resize((sentence.length + 1) * WORD_CONTEXT)
    _describe_side(<Sentence*>&sentence, contexts.data(), 0)
    _describe_side(<Sentence*>&sentence, contexts.data(), 1)
    return 0


cdef void _describe_side(Sentence* sentence, int* contexts, int side) noexcept nogil:
    """Walk in from the left edge (side 0) or the right, and note what has been passed."""
    cdef int step = -1 if side else 1
    cdef int edge = sentence.length if side else 1
    cdef int passed, word, twin, free = NONE, clause_edge = edge, clauses = 0
    cdef uint32_t tag, clause_tags = 0
    cdef int* context
    for passed in range(sentence.length):
        word = edge + passed * step
        tag = sentence.get(word, POS)
        contexts[word * WORD_CONTEXT] = word
        context = contexts + word * WORD_CONTEXT + side
        twin = word - step
        while twin != edge - step and sentence.get(twin, POS) != tag:
            twin -= step
        context[<int>TWIN], context[<int>TWINS] = NONE, 0
        if twin != edge - step:
            context[<int>TWIN] = twin
            context[<int>TWINS] = min(contexts[twin * WORD_CONTEXT + side + TWINS] + 1, 3)
        context[<int>FREE], context[<int>CLAUSE_EDGE] = free, clause_edge
        context[<int>SENTENCE_EDGE], context[<int>CLAUSE_TAGS] = edge, clause_tags
        context[<int>CLAUSES], context[<int>WORDS] = min(clauses, 3), distance_band(passed)
        if sentence.get(word, MARK_0) == 0:
            free = word
        clause_tags |= tag_bits(tag)
        if is_punctuation(sentence[0], word):
            clause_edge, clause_tags = word + step, 0
            clauses += 1
