"""What stands around the gap before each word. Saved weights depend on these numbers."""

from libc.stdint cimport uint32_t, uint64_t

from ..._docs.arrays cimport Batch, address, mix

MARKS = ("class", "ending", "line", "stem", "stem_word", "next", "capitals")


def fill_cues(Batch batch not None, facts, spaced, opens_line):
    """Write the marks to the batch, each of whose "sentences" is a text.

    For each word: `facts` uint32 [N_FACTS], and as bool whether a space follows and whether it
    opens a line.
    """
    cdef Py_ssize_t count = batch.n_words, width = batch.n_columns
    if width < FIRST_EXTRA + 4:
        raise ValueError("The word matrix is too narrow.")
    cdef const Facts* known = <Facts*>address(facts, "uint32", N_FACTS * count)
    cdef const char* space = <char*>address(spaced, "bool", count)
    cdef const char* opens = <char*>address(opens_line, "bool", count)
    cdef uint32_t* rows = <uint32_t*>address(batch.words, "uint32", count * width)
    cdef int index, first, end
    with nogil:
        for index in range(batch.n_sentences):
            first, end = batch._offsets[index], batch._offsets[index + 1]
            _fill_text(
                known + first, space + first, opens + first, end - first,
                rows + first * width, width
            )


cdef void _fill_text(
    const Facts* facts,
    const char* spaced,
    const char* opens_line,
    int count,
    uint32_t* row,
    Py_ssize_t width,
) noexcept nogil:
    cdef int word, mark, stem, following, capitals = 0
    cdef uint64_t line_length = 0
    cdef uint32_t ending, line
    cdef bint after_item = _opens_item(facts, spaced, 0, count), is_item
    for word in range(count):
        mark = word - 1
        while mark > max(word - 4, 0) and closes(facts, spaced, mark):
            mark -= 1
        ending, stem = facts[mark].kind if word else 0, -1
        if ending & DOTTED:
            ending, stem = FULL_STOP, mark
        elif ending == FULL_STOP and mark:
            stem = mark - 1
        following = word
        while following < min(word + 3, count - 1) and facts[following].kind in (QUOTE, OPENING):
            following += 1
        line = 0
        if word and opens_line[word]:
            is_item = _opens_item(facts, spaced, word, count)
            line = 1 + is_item + 2 * after_item + 4 * (line_length < 25) + 8 * (line_length < 50)
            line_length, after_item, capitals = 0, is_item, 0
        row[CLASS] = mix(facts[word].kind)
        row[2] = mix(8 * ending + 4 * closes(facts, spaced, word) + 2 * (mark < word - 1)
                     + (word and spaced[word - 1]))
        row[3] = mix(line)
        row[FIRST_EXTRA] = mix(facts[stem].stem if stem >= 0 else 0)
        row[FIRST_EXTRA + 1] = facts[stem].stem_word if stem >= 0 else 0
        row[FIRST_EXTRA + 2] = mix(
            8 * (facts[following].kind & ~DOTTED) + facts[following].case_band
        )
        row[FIRST_EXTRA + 3] = mix(
            2 * min(capitals, 4) + (word + 1 < count and is_capital(facts[word + 1].kind))
        )
        capitals = capitals + 1 if is_capital(facts[word].kind) else 0
        line_length += facts[word].length + spaced[word]
        row += width


cdef inline bint _opens_item(
    const Facts* facts, const char* spaced, int word, int count
) noexcept nogil:
    """Whether a bullet stands here, or a number or letter such as "2." or "b)"."""
    cdef uint32_t kind = facts[word].kind
    if kind == BULLET or facts[word].length > 2 + (kind > DOTTED):
        return kind == BULLET
    if kind > DOTTED:
        return kind == DOTTED + NUMBER
    if spaced[word] or word + 1 == count:
        return False
    if facts[word + 1].kind == CLOSING:
        return kind == NUMBER or facts[word].length == 1
    return kind == NUMBER and facts[word + 1].kind == FULL_STOP
