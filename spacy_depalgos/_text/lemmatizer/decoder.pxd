cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._core.key_map cimport KeyMap
from ..._linear.tables cimport Features, Linear, Tables
from .keys cimport Table

cdef enum:
    EDIT, CASE, KNOWN, FREQUENCY, STEM1, STEM2, STEM3, ENDING, POS
    CHANGE = 16
    COMMON, GAIN, ENTERED, LISTED, SEEN, FORM_ENTERED, USAGE, OPENING, N_VALUES

# The kinds of candidate whose best is kept. Outside training, every candidate counts as wrong.
cdef enum:
    WRONG, RIGHT, UNEDITED, EDITED_AS_LISTED, EDITED_TO_LEMMA, EDITED_TO_WORD, N_KINDS


# What scoring needs of a rule. Its texts lie end to end in the Chooser's `letters`.
cdef struct Edit:
    int rule
    uint32_t key
    bint changes
    int old_prefix, new_prefix, new_suffix, end


# A lemma, and the values of the templates that its edit settles.
cdef struct Candidate:
    int number  # an index of a rule, or that of a hinted lemma as -2 - index
    uint32_t key, lower_key
    int form_frequency
    int edit, case, change, ending
    int stems[3]


cdef struct Hint:
    uint32_t key
    uint32_t lower_key
    int source


@cython.final
cdef class _Contest:
    cdef Linear* linear
    cdef int context[N_VALUES]
    cdef vector[Hint] hints
    cdef vector[Candidate] candidates
    cdef int sources, word_class
    cdef bint learns, lemma_is_entered
    cdef uint32_t gold_key
    cdef Features features[2]
    cdef float scores[N_KINDS]
    cdef int winners[N_KINDS]  # a Candidate's number, or -1

    cdef bint enter(self, int kind, int candidate, float score) noexcept
    cdef int soundest(self) noexcept


@cython.final
cdef class Chooser:
    cdef list rules
    cdef vector[Edit] edits
    cdef vector[uint32_t] letters, parts
    # A trie for each case over the old suffixes, from their ends. Node i starts that of case i.
    cdef KeyMap steps
    cdef vector[vector[int]] edits_of_node
    cdef Table forms, lemmas, words, listed

    cdef str look_up(self, str form, uint32_t seed)
    cdef str only_listed(self, str lower, int word_class)
    cdef str choose(
        self,
        Tables tables,
        str form,
        uint32_t pos,
        uint32_t tag,
        int word_class,
        bint opening,
        bint takes_hints,
        bint is_uninflected,
        str gold,
        uint32_t gold_pos,
    )
    cdef int _add_edit(self, int number) except -1
    cdef int _describe_use(self, _Contest contest, str form, str lower, bint opening) except -1
    cdef list _find_hints(self, _Contest contest, str form, str lower, uint32_t hidden_pos)
    cdef int _fit_rules(self, _Contest contest, str form, str lower) except -1
    cdef int _fit_hinted(self, _Contest contest, str form, list hinted) except -1
    cdef int _enter(self, _Contest contest, Candidate& candidate) except -1
    cdef int _score(self, _Contest contest, const Candidate& candidate) except -1
    cdef bint _fits_prefix(self, const Edit* edit, str word, Py_ssize_t end) except -1
    cdef uint32_t _extend(self, uint32_t key, int start, int end) noexcept
