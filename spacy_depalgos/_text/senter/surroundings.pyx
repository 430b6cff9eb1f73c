"""The wider setting of the gap before each word. Saved weights depend on these numbers."""

from libc.stdint cimport uint32_t

from ..._docs.arrays cimport WORD, Batch, address, distance_band, mix
from .cues cimport (
    BULLET,
    CAPITAL_LABEL,
    CLOSING,
    COLON,
    DOTTED,
    ELLIPSIS,
    FULL_STOP,
    LOWER,
    N_FACTS,
    NUMBER_LABEL,
    OPENING,
    QUOTE,
    SMALL_LABEL,
    TERMINAL,
    Facts,
    closes,
    is_capital,
)

MARKS = (
    "look", "case", "name", "opener", "likely_tag", "before", "closer", "stop", "item", "ahead",
    "title_ahead", "title_behind", "repeat", "unmarked", "place", "width", "traits",
    "verbs", "title", "enclosed", "echo", "label_only",
)

cdef enum:
    # A line of more words than this has probably lost the marks between its paragraphs.
    LONGEST_PARAGRAPH = 400
    FINITE = 128  # in the byte of the likely tag
    FAR = 1000


def fill_surroundings(Batch batch not None, facts, spaced, opens_line, unmarked=None):
    """As `fill_cues`. `unmarked` (bool) names texts to read as pieces of one very long line."""
    cdef Py_ssize_t count = batch.n_words
    if batch.n_columns != N_COLUMNS:
        raise ValueError("The word matrix has the wrong width.")
    cdef const Facts* known = <Facts*>address(facts, "uint32", N_FACTS * count)
    cdef const char* space = <char*>address(spaced, "bool", count)
    cdef const char* opens = <char*>address(opens_line, "bool", count)
    cdef uint32_t* rows = <uint32_t*>address(batch.words, "uint32", count * N_COLUMNS)
    cdef const char* forced = NULL
    if unmarked is not None:
        forced = <char*>address(unmarked, "bool", batch.n_sentences)
    cdef int index, first, length
    cdef uint32_t* row
    with nogil:
        for index in range(batch.n_sentences):
            first = batch._offsets[index]
            length, row = batch._offsets[index + 1] - first, rows + <Py_ssize_t>first * N_COLUMNS
            _look_back(known + first, space + first, length, row)
            _look_ahead(known + first, length, row)
            _measure_lines(
                known + first, opens + first, length, forced != NULL and forced[index], row
            )


cdef void _look_back(
    const Facts* facts, const char* spaced, int count, uint32_t* row
) noexcept nogil:
    cdef int word, back, label, before = 0, capitals = 0
    cdef uint32_t kind, statistics, repeat, before_word = 0, stop = 0
    for word in range(count):
        kind, statistics = facts[word].kind, facts[word].statistics
        label = _label_length(facts, spaced, word, count)
        row[LOOK] = mix(facts[word].look)
        row[CASE] = mix(8 * kind + facts[word].case_band * is_capital(kind & ~DOTTED))
        row[NAME] = mix(row[CASE] + (statistics >> 16 & 255) * is_capital(kind))
        row[OPENER] = mix(statistics & 255)
        row[LIKELY_TAG] = mix(statistics >> 24 if statistics >> 24 else 256 + kind)
        row[BEFORE] = before_word
        row[CLOSER] = mix(facts[before].statistics >> 8 & 255)
        row[STOP] = mix(stop * 8 + min(facts[before].length, 5) if stop else 0)
        row[ITEM] = mix(4 * facts[word].look + label if label else kind == BULLET)
        row[TITLE_BEHIND] = mix(min(capitals, 6))
        repeat = 0
        for back in range(1, min(word, 3) + 1):
            repeat |= (facts[word].stem_word == facts[word - back].stem_word) << back
        row[REPEAT] = mix(repeat)
        row[TRAITS] = (
            IS_VERB * (statistics >> 24 >= FINITE) + IS_LOWER * (kind == LOWER)
            + IS_QUOTE * (kind == QUOTE) + IS_OPENING * (kind == OPENING)
            + IS_CLOSING * (kind == CLOSING) + (label << LABEL_SHIFT)
        )
        capitals = capitals + 1 if is_capital(kind) else 0
        if _is_ending(kind) or kind == COLON or closes(facts, spaced, word):
            stop = (32 * stop + kind) & 1023
        else:
            before, before_word, stop = word, row[<int>WORD], FULL_STOP * (kind > DOTTED)
        row += N_COLUMNS


cdef void _look_ahead(const Facts* facts, int count, uint32_t* rows) noexcept nogil:
    cdef int word, capitals = 0, ending = count
    cdef uint32_t* row
    for word in range(count - 1, -1, -1):
        row = rows + <Py_ssize_t>word * N_COLUMNS
        if _is_ending(facts[word].kind):
            ending = word
        capitals = capitals + 1 if is_capital(facts[word].kind) else 0
        row[AHEAD] = mix(2 * distance_band(ending - word) + (ending < count))
        row[TITLE_AHEAD] = mix(min(capitals, 7))


cdef void _measure_lines(
    const Facts* facts, const char* opens_line, int count, bint forced, uint32_t* row
) noexcept nogil:
    cdef int word, end = 0
    cdef Py_ssize_t characters = 0
    cdef bint unmarked = False
    for word in range(count):
        row[WIDTH] = 0
        if word == end:
            if word:
                row[WIDTH] = mix(1 + (characters > 20) + (characters > 40) + (characters > 100))
            end, characters = word + 1, 0
            while end < count and not opens_line[end]:
                end += 1
            unmarked = forced or end - word > LONGEST_PARAGRAPH
        characters += facts[word].length + 1
        row[UNMARKED] = mix(unmarked)
        row[PLACE] = mix(FAR if unmarked else distance_band(count - word) if word else 0)
        row += N_COLUMNS


cdef inline bint _is_ending(uint32_t kind) noexcept nogil:
    return kind == FULL_STOP or kind == TERMINAL or kind == ELLIPSIS


cdef int _label_length(const Facts* facts, const char* spaced, int word, int count) noexcept nogil:
    """The number of words in a label such as "2.", "b)", "1.)" or "(iv)" that begins here, or 0."""
    if word and not spaced[word - 1]:
        return 0
    cdef int at = word + (facts[word].kind == OPENING and not spaced[word])
    if at == count or facts[at].look not in (SMALL_LABEL, CAPITAL_LABEL, NUMBER_LABEL):
        return 0
    cdef int end = at + 1
    if end < count and not spaced[end - 1] and facts[end].kind == FULL_STOP:
        end += 1
    if end < count and not spaced[end - 1] and facts[end].kind == CLOSING:
        end += 1
    return end - word if end > at + 1 or facts[at].kind > DOTTED else 0
