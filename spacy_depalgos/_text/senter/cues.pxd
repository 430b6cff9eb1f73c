from libc.stdint cimport uint32_t


# A row of facts about a word type, as usage.py gives it.
cdef struct Facts:
    uint32_t kind
    uint32_t stem  # how the word is used before a full stop
    uint32_t case_band
    uint32_t stem_word
    uint32_t length
    uint32_t look
    uint32_t statistics  # a byte for each of word_statistics.py's columns

cpdef enum Kind:
    LOWER = 1
    CAPITAL
    ALL_CAPITALS
    CASELESS
    NUMBER
    FULL_STOP
    TERMINAL
    ELLIPSIS
    COLON
    SEMICOLON
    COMMA
    QUOTE
    OPENING
    CLOSING
    BULLET
    OTHER
    DOTTED = 32  # added for a word that ends in its own full stop

# Finer kinds, beyond those above. Numbers and other marks add their length to theirs.
cpdef enum Look:
    WEB_ADDRESS = 64
    MAIL_ADDRESS
    FILE_NAME
    TIME
    DATE
    SMALL_LABEL  # a letter or Roman numeral that could label an item
    CAPITAL_LABEL
    NUMBER_LABEL
    SQUARE_OPENING
    SQUARE_CLOSING
    RAISED_NUMBER
    CITING  # ends in a full stop and the start of a citation, which the tokenizer left on it
    LONG_NUMBER = 80
    MARKS_ONLY = 96

cdef enum:
    N_FACTS = 7
    CLASS = 1  # the column of that mark
    FIRST_EXTRA = 23  # the column of the first mark beyond the usual four


cdef inline bint is_capital(uint32_t kind) noexcept nogil:
    return kind == CAPITAL or kind == ALL_CAPITALS


cdef inline bint closes(const Facts* facts, const char* spaced, int word) noexcept nogil:
    if facts[word].kind == QUOTE:
        return word > 0 and not spaced[word - 1]
    return facts[word].kind == CLOSING
