"""Cuts a whole text into words. Each run between spaces is cut on its own, and remembered."""

from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int8_t

from .decoder cimport NO_CUT, OPEN, TOKEN_CUT, WORD_CUT, Segmenter
from .units cimport Lexicon, key_of, kind_of, read_characters, read_tokens

cdef enum:
    LONGEST_CACHED = 40
    MAX_CACHED = 200000


cdef class _Cut:
    """A run's words, and its multiword tokens as (character, word, (text, *forms))."""

    cdef list words
    cdef list multiwords
    cdef bint needs_space  # its last word is the whitespace character after it


cdef class Words:
    """The `words` of a text and the `spaces` after them, as a Doc takes them.

    `multiwords` has (character, word, (text, *forms)) for each multiword token. `forced` is None,
    or has the gap before each character, which is open (-1) where the model is to decide.
    """

    cdef readonly list words
    cdef readonly list spaces
    cdef readonly list multiwords
    cdef str text
    cdef const int8_t* forced
    cdef bytes _forced
    cdef Segmenter segmenter
    cdef Lexicon ambiguous
    cdef object forms
    cdef dict short

    def __init__(
        self,
        str text not None,
        bytes forced,
        Segmenter segmenter not None,
        Lexicon ambiguous not None,
        forms,
        dict cache not None,
    ):
        if forced is not None:
            if len(forced) != len(text):
                raise ValueError("The forced gaps do not match the text.")
            self._forced, self.forced = forced, <int8_t*><char*>forced
        self.text, self.segmenter, self.ambiguous = text, segmenter, ambiguous
        self.forms, self.short = forms, forms.short
        self.words, self.spaces, self.multiwords = [], [], []
        cdef Py_ssize_t end, start = self.skip(0, True), following, length = len(text), index
        cdef str run, previous = ""
        cdef _Cut cut
        self.add_whitespace(0, start)
        while start < length:
            end = self.skip(start, False)
            following = self.skip(end, True)
            run = text[start:end]
            cut = self.cut_cached(run, start, previous, following, cache)
            if cut.multiwords is not None:
                for offset, word, entry in cut.multiwords:
                    self.multiwords.append((start + offset, len(self.words) + word, entry))
            for index in range(len(cut.words)):
                self.words.append(cut.words[index])
                self.spaces.append(False)
            if cut.needs_space and end == length:
                self.give_up_last_multiword()
            elif cut.needs_space:
                self.words.append(text[end])
                self.spaces.append(False)
                end += 1
            if end < following and text[end] == " ":
                self.spaces[len(self.spaces) - 1] = True
                end += 1
            self.add_whitespace(end, following)
            start, previous = following, run

    cdef inline Py_ssize_t skip(self, Py_ssize_t at, bint whitespace) except -1:
        cdef Py_ssize_t length = len(self.text)
        while at < length and Py_UNICODE_ISSPACE(self.text[at]) == whitespace:
            at += 1
        return at

    cdef int add_whitespace(self, Py_ssize_t start, Py_ssize_t end) except -1:
        if start < end:
            self.words.append(self.text[start:end])
            self.spaces.append(False)
        return 0

    cdef int give_up_last_multiword(self) except -1:
        _, word, entry = self.multiwords.pop()
        self.words[word:], self.spaces[word:] = [entry[0]], [False]
        return 0

    cdef _Cut cut_cached(
        self, str run, Py_ssize_t start, str previous, Py_ssize_t following, dict cache
    ):
        cdef Segmenter segmenter = self.segmenter
        cdef Py_ssize_t at, length = len(run)
        cdef bint is_forced = False
        for at in range(start + 1, start + length if self.forced else 0):
            is_forced |= self.forced[at] != OPEN
        # What follows matters only to a run that ends in a mark, such as the dot of "Inc.".
        segmenter.next_kind = 0
        if following < len(self.text) and not run[length - 1].isalnum():
            segmenter.next_kind = kind_of(self.text[following])
        key = (run, segmenter.next_kind) if segmenter.next_kind else run
        cut = None if is_forced else cache.get(key)
        if cut is not None:
            return <_Cut?>cut
        read_characters(run, segmenter.units)
        cdef bint in_context = self.ambiguous.count(key_of(segmenter.units)) > 0
        segmenter.previous_run = segmenter.next_run = 0
        if in_context:
            read_characters(previous, segmenter.units)
            segmenter.previous_run = key_of(segmenter.units)
            read_characters(self.text[following : self.skip(following, False)], segmenter.units)
            segmenter.next_run = key_of(segmenter.units)
            read_characters(run, segmenter.units)
        cut = self.cut_loaded(run, self.forced + start if is_forced else NULL)
        if not (is_forced or in_context) and length <= LONGEST_CACHED:
            if len(cache) >= MAX_CACHED:
                cache.clear()
            cache[key] = cut
        return <_Cut>cut

    cdef _Cut cut_loaded(self, str run, const int8_t* forced):
        cdef Segmenter segmenter = self.segmenter
        cdef int at, end, size = segmenter.units.size(), word_start = 0, token_start = 0, first = 0
        cdef _Cut cut = _Cut.__new__(_Cut)
        segmenter.gaps.assign(size, OPEN)
        for at in range(size if forced else 0):
            segmenter.gaps[at] = forced[segmenter.units[at].start]
        segmenter.segment()
        cut.words = []
        for at in range(1, size + 1):
            if at < size and segmenter.gaps[at] == NO_CUT:
                continue
            end = segmenter.units[at].start if at < size else len(run)
            cut.words.append(run[word_start:end])
            word_start = end
            if at < size and segmenter.gaps[at] == WORD_CUT:
                continue
            entry = None
            if len(cut.words) - first > 1:
                entry = self.forms.expand(cut.words[first:])
            elif self.short and at == size and not forced:
                entry = self.forms.expand_short(cut.words[first])
                if entry is not None:
                    # A decomposed accent counts as a character, and then none is missing.
                    cut.needs_space = len(entry[0]) < len(entry) - 1
                    cut.words[first:] = list(entry[0])
            if entry is not None:
                cut.multiwords = [*(cut.multiwords or ()), (token_start, first, entry)]
            token_start, first = end, len(cut.words)
        return cut

    def join(self, Segmenter joiner):
        """Make one word of tokens that have a space between them: where `forced` has no cut, and
        where the `joiner`, if there is one, finds none."""
        cdef Py_ssize_t index, position = 0, size = len(self.words)
        cdef list words = [], spaces = []
        cdef set fixed = set()
        cdef bytearray gaps = bytearray([TOKEN_CUT]) * size
        for _, word, entry in self.multiwords:
            fixed.update(range(word, word + len(entry)))
        if joiner is not None:
            read_tokens(self.words, joiner.units)
            joiner.gaps.assign(size, TOKEN_CUT)
        for index in range(1, size):
            position += len(self.words[index - 1]) + self.spaces[index - 1]
            if not self.spaces[index - 1] or index in fixed or self.words[index].isspace():
                continue
            if self.forced and self.forced[position] != OPEN:
                gaps[index] = self.forced[position]
            elif joiner is not None and (not self.forced or self.forced[position - 1] == OPEN):
                joiner.gaps[index] = OPEN
        if joiner is not None:
            joiner.segment()
        for index in range(size):
            if gaps[index] == NO_CUT or (joiner is not None and joiner.gaps[index] == NO_CUT):
                words[len(words) - 1].append(self.words[index])
                spaces.pop()
            else:
                words.append([self.words[index]])
            spaces.append(self.spaces[index])
        self.words, self.spaces = [" ".join(parts) for parts in words], spaces
