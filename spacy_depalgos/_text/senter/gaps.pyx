"""The words of some texts, with the spaces and line breaks between them."""

from libc.stdint cimport int8_t, int64_t, uint32_t, uint64_t

from ..._docs.arrays cimport Batch, address, new_array, new_zeros
from .cues cimport (
    CASELESS,
    CLOSING,
    COMMA,
    DOTTED,
    ELLIPSIS,
    FULL_STOP,
    N_FACTS,
    NUMBER,
    QUOTE,
    TERMINAL,
    Facts,
)

import numpy as np
from spacy.attrs import IDX
from spacy.strings import get_string_id

from ..._docs.conventions import INSIDE, LINE_STARTS_KEY
from ..._docs.layout import Layout
from ..._docs.token_table import TokenTable
from ..._linear.spelling import fill_spelling
from ..line_wraps import find_wraps, has_unspaced_script

cdef uint64_t LEFT_ANGLE = get_string_id("«"), RIGHT_ANGLE = get_string_id("»")
cdef uint64_t LEFT_CURLY = get_string_id("“"), IN_ENTITY = INSIDE
_AROUND = np.array([-3, -2, -1, 1, 2, 3])


cdef class Gaps:
    """An entry for each word, and in `offsets` the first word of each text, and the end.

    `facts` are from `Usage.facts`, and None for a model of format 1.
    """

    cdef readonly object keys, facts, spaced, opens_line, offsets
    cdef readonly bint has_lines
    cdef Py_ssize_t n_texts
    cdef const uint64_t* _keys
    cdef const Facts* _facts
    cdef char* _spaced
    cdef const char* _opens_line
    cdef const int64_t* _offsets

    def __init__(self, keys, facts, spaced, opens_line, offsets):
        cdef Py_ssize_t at, count = len(keys)
        self.keys, self.facts, self.spaced = keys, facts, spaced
        self.opens_line, self.offsets, self.n_texts = opens_line, offsets, len(offsets) - 1
        self._keys = <uint64_t*>address(keys, "uint64", count)
        if facts is not None:
            self._facts = <Facts*>address(facts, "uint32", N_FACTS * count)
        self._spaced = <char*>address(spaced, "bool", count)
        self._opens_line = <char*>address(opens_line, "bool", count)
        self._offsets = <int64_t*>address(offsets, "int64", self.n_texts + 1)
        for at in range(self.n_texts + 1):
            if not 0 <= self._offsets[at] <= count:
                raise ValueError("A text lies outside the words.")
        for at in range(count):
            self.has_lines |= self._opens_line[at]

    def cut_before(self, words):
        """With these words as the first of texts too."""
        offsets = np.union1d(self.offsets, words)
        return Gaps(self.keys, self.facts, self.spaced, self.opens_line, offsets)

    def without(self, hidden):
        """The word before some hidden ones takes the space after them."""
        kept = np.flatnonzero(~hidden)
        spaced = self.spaced[np.append(kept[1:], len(hidden)) - 1]
        offsets = kept.searchsorted(self.offsets)
        return Gaps(self.keys[kept], self.facts[kept], spaced, self.opens_line[kept], offsets)

    cdef Gaps _respaced(self, Gaps copy, Py_ssize_t word, bint is_spaced):
        """Set a space in `copy`, which is made first if it is still the original."""
        if copy is self:
            copy = Gaps(self.keys, self.facts, self.spaced.copy(), self.opens_line, self.offsets)
        copy._spaced[word] = is_spaced
        return copy

    def with_facing_quotes(self):
        """Spaced as in English, which shows the way that a quotation mark faces. French has a space
        inside « and », and Chinese none before “. German uses » to open and “ to close."""
        cdef Gaps gaps = self
        cdef Py_ssize_t text, at, first, end, last = len(self.keys) - 1
        cdef uint32_t following
        cdef bint closes
        for text in range(self.n_texts if self._facts else 0):
            first, end = self._offsets[text], self._offsets[text + 1]
            for at in range(first, end):
                if self._facts[at].kind != QUOTE:
                    continue
                following = self._facts[min(at + 1, last)].kind
                if self._keys[at] == LEFT_ANGLE:
                    if at + 1 < end and (at == first or self._spaced[at - 1]):
                        gaps = self._respaced(gaps, at, False)
                elif self._keys[at] == RIGHT_ANGLE:
                    closes = self._spaced[at] or following in (FULL_STOP, COMMA, CLOSING)
                    if at > first and closes:
                        gaps = self._respaced(gaps, at - 1, False)
                elif self._keys[at] == LEFT_CURLY:
                    if at > first and not self._spaced[at] and following <= NUMBER:
                        gaps = self._respaced(gaps, at - 1, True)
        return gaps

    def without_script_spaces(self, strings):
        """Chinese and Japanese may have a space beside a number or a Latin word. Their treebanks
        have one only between sentences."""
        cdef Gaps gaps = self
        cdef Py_ssize_t text, at, first, end
        cdef uint32_t kind
        cdef bint in_script
        for text in range(self.n_texts if self._facts else 0):
            first, end, in_script = self._offsets[text], self._offsets[text + 1], False
            for at in range(first, end):
                in_script |= self._facts[at].kind == CASELESS
            for at in range(first, end - 1 if in_script else 0):
                kind = self._facts[at].kind
                if (
                    self._spaced[at]
                    and not self._opens_line[at + 1]
                    and kind < DOTTED
                    and kind not in (FULL_STOP, TERMINAL, ELLIPSIS, QUOTE)
                    and not kind == self._facts[at + 1].kind == CASELESS
                    and has_unspaced_script(
                        strings[self._keys[at]][-1] + strings[self._keys[at + 1]][0]
                    )
                ):
                    gaps = self._respaced(gaps, at, False)
        return gaps

    def spell(self, strings, Py_ssize_t width, bint plain):
        """A batch with a "sentence" for each text, and the marks of its spelling and spaces."""
        cdef Py_ssize_t at, count = len(self.keys)
        words = new_zeros("uint32", count, width)
        fill_spelling(words, self.keys, strings, plain)
        cdef uint32_t* rows = <uint32_t*>address(words, "uint32", count * width)
        for at in range(count):
            rows[at * width] = 0x9E3779B1u * (1 + (self._spaced[at] != 0))
        return Batch(words, self.offsets)


def lay_out(docs):
    return Layout(docs, ["SPACY", "ENT_IOB"], starts=False)


def preset_starts(layout):
    """int8 for each token: 1 or -1 where it is settled whether a sentence starts, and else 0."""
    cdef Py_ssize_t token, count = layout.n_tokens, n_texts = len(layout.sentence_offsets) - 1
    cdef const uint64_t* given = <uint64_t*>address(layout.tokens["SENT_START"], "uint64", count)
    cdef const uint64_t* marks = <uint64_t*>address(layout.tokens["ENT_IOB"], "uint64", count)
    cdef const int* firsts = <int*>address(layout.sentence_offsets, "int32", n_texts + 1)
    preset = new_array("int8", count)
    cdef int8_t* flags = <int8_t*>address(preset, "int8", count)
    for token in range(count):
        flags[token] = <int8_t>given[token] or -<int>(marks[token] == IN_ENTITY)
    for token in layout.inner_words:
        if 0 <= token < count:
            flags[token] = flags[token] or -1
    for token in range(n_texts):
        flags[firsts[token]] = 1
    return preset


def words_after_starts(layout, preset):
    """The first word of each sentence that is set to start at whitespace."""
    opened = layout.words.searchsorted(np.flatnonzero(layout.tokens["IS_SPACE"] & (preset == 1)))
    return opened[opened < len(layout.words)]


def read_gaps(layout):
    """For each word: whether whitespace follows it, and how many line breaks come before it."""
    tokens = layout.tokens
    spaced, line_breaks = _read_spaces(layout), new_zeros("int64", len(layout.words) + 1)
    if layout.has_spaces:
        spaces = np.flatnonzero(tokens["IS_SPACE"])
        wraps = _wraps(layout, spaces)
        spaced[:-1] |= tokens["IS_SPACE"][1:] != 0
        spaced[wraps - 1], spaces = False, np.setdiff1d(spaces, wraps, assume_unique=True)
        counts = [layout.strings[key].count("\n") for key in tokens["ORTH"][spaces].tolist()]
        np.add.at(line_breaks, np.searchsorted(layout.words, spaces), counts)
    if isinstance(layout.texts, TokenTable):
        line_breaks[layout.texts.line_starts] = 1
    for index, text in enumerate(layout.texts):
        characters = text.doc.user_data.get(LINE_STARTS_KEY)
        if characters and len(text):
            starts = text.doc.to_array(IDX)
            opening = layout.text_offsets[index] + starts.searchsorted(np.uint64(characters))
            line_breaks[np.searchsorted(layout.words, opening)] |= 1
    return spaced[layout.words] if layout.has_spaces else spaced, line_breaks[:-1]


cdef object _read_spaces(layout):
    """bool for each token. The end of a text counts as a space."""
    cdef Py_ssize_t token, count = layout.n_tokens, n_texts = len(layout.sentence_offsets) - 1
    cdef const uint64_t* given = <uint64_t*>address(layout.tokens["SPACY"], "uint64", count)
    cdef const int* bounds = <int*>address(layout.sentence_offsets, "int32", n_texts + 1)
    spaced = new_array("bool", count)
    cdef char* out = <char*>address(spaced, "bool", count)
    for token in range(count):
        out[token] = given[token] != 0
    for token in range(n_texts):
        out[bounds[token + 1] - 1] = True
    return spaced


def _wraps(layout, spaces):
    """Those of the whitespace tokens at which a line of Chinese or Japanese only wraps."""
    found, keys = [np.zeros(0, dtype=np.intp)], layout.tokens["ORTH"]
    beside = keys[(spaces[:, None] + _AROUND).clip(0, len(keys) - 1)]
    # Making a Doc's text is slow, and most have no such script.
    texts = ("".join(map(layout.strings.__getitem__, row)) for row in beside.tolist())
    spaces = spaces[np.fromiter(map(has_unspaced_script, texts), bool)]
    for doc, first, end in layout.text_ranges() if len(spaces) else ():
        if len(inner := spaces[(first < spaces) & (spaces < end - 1)]):
            ends = [end for _, end in find_wraps(doc.text)]
            found.append(inner[np.isin(doc.doc.to_array(IDX)[inner + 1 - first], ends)])
    return np.concatenate(found)
