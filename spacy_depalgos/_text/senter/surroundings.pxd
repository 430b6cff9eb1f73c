from .cues cimport FIRST_EXTRA


# The columns of the marks, in the order of MARKS.
cdef enum:
    LOOK = FIRST_EXTRA + 4
    CASE
    NAME
    OPENER
    LIKELY_TAG
    BEFORE
    CLOSER
    STOP
    ITEM
    AHEAD
    TITLE_AHEAD
    TITLE_BEHIND
    REPEAT
    UNMARKED
    PLACE
    WIDTH
    TRAITS
    # The decoder fills these, because they depend on where the sentence began.
    VERBS
    TITLE
    ENCLOSED
    ECHO
    LABEL_ONLY
    N_COLUMNS

# The bits of TRAITS. Above them stands the length of the item label that begins at the word.
cdef enum:
    IS_VERB = 1
    IS_LOWER = 2
    IS_QUOTE = 4
    IS_OPENING = 8
    IS_CLOSING = 16
    LABEL_SHIFT = 5
