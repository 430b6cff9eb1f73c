"""Cuts a whole text into words. Each run between spaces is cut on its own, and remembered."""

from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int8_t, uint64_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport address
from ..._core.key_map cimport KeyMap
from .decoder cimport NO_CUT, OPEN, TOKEN_CUT, WORD_CUT, Segmenter
from .units cimport Lexicon, key_of, read_characters, read_tokens

import numpy as np

cdef enum:
    LONGEST_CACHED = 40
    MAX_CACHED = 130000
    LONGEST_WORD = 1000

cdef struct Word:
    Py_ssize_t start
    Py_ssize_t end
    bint spaced

# A run's cut is these numbers, and then where each of its words ends.
cdef enum:
    LENGTH
    N_WORDS
    NEEDS_SPACE  # its last word is the whitespace character after it
    MULTIWORDS  # their place in the cache's list, or -1
    FIRST_END


cdef class RunCache:
    """Cuts as plain numbers: with an object for each, most of the time goes to cache misses."""

    cdef KeyMap places
    cdef vector[int] cuts
    cdef list multiwords

    def __cinit__(self):
        self.multiwords = []

    def __reduce__(self):
        return RunCache, ()

    cdef int add(self, uint64_t key, vector[int]& cut, list multiwords) except -1:
        if self.places.size() >= MAX_CACHED:
            self.places.clear()
            self.cuts.clear()
            del self.multiwords[:]
        if multiwords is not None:
            cut[MULTIWORDS] = len(self.multiwords)
            self.multiwords.append(multiwords)
        self.cuts.insert(self.cuts.end(), cut.begin(), cut.end())
        self.places.set(key, self.cuts.size() - cut.size())
        return 0


cdef class Words:
    """The `words` of a text and the `spaces` after them, as a Doc takes them.

    `multiwords` has (character, word, (text, *forms)) for each multiword token. `forced` is None,
    or has the gap before each character, which is open (-1) where the model is to decide.
    """

    cdef readonly list multiwords
    cdef vector[Word] found
    cdef str text
    cdef const int8_t* forced
    cdef bytes _forced
    cdef Segmenter segmenter
    cdef Lexicon ambiguous
    cdef object forms, hosts
    cdef dict short

    def __init__(
        self,
        str text not None,
        bytes forced,
        Segmenter segmenter not None,
        Lexicon ambiguous not None,
        forms,
        RunCache cache not None,
    ):
        if forced is not None:
            if len(forced) != len(text):
                raise ValueError("The forced gaps do not match the text.")
            self._forced, self.forced = forced, <int8_t*><char*>forced
        self.text, self.segmenter, self.ambiguous = text, segmenter, ambiguous
        self.forms, self.short, self.hosts, self.multiwords = forms, forms.short, forms.hosts, []
        cdef Py_ssize_t end, start = self.skip(0, True), previous = start, following
        cdef bint needs_space
        self.add_word(0, start)
        while start < len(text):
            end = self.skip(start, False)
            following = self.skip(end, True)
            needs_space = self.add_run(previous, start, end, following, cache)
            if needs_space and end == len(text):
                self.give_up_last_multiword()
            elif needs_space:
                self.add_word(end, end + 1)
                end += 1
            if end < following and text[end] == " ":
                self.found.back().spaced = True
                end += 1
            self.add_word(end, following)
            start, previous = following, start

    def __len__(self):
        return self.found.size()

    def respell(self, str text not None):
        """Let the words be those at the same places in another spelling of the text."""
        if len(text) != len(self.text):
            raise ValueError("The two spellings differ in length.")
        self.text = text

    @property
    def words(self):
        cdef Word word
        return [self.text[word.start : word.end] for word in self.found]

    @property
    def spaces(self):
        cdef Word word
        return [word.spaced for word in self.found]

    cdef inline Py_ssize_t skip(self, Py_ssize_t at, bint whitespace) except -1:
        cdef Py_ssize_t length = len(self.text)
        while at < length and Py_UNICODE_ISSPACE(self.text[at]) == whitespace:
            at += 1
        return at

    cdef inline int add_word(self, Py_ssize_t start, Py_ssize_t end) except -1:
        if start < end:
            self.found.push_back(Word(start, end, False))
        return 0

    cdef int give_up_last_multiword(self) except -1:
        cdef size_t first = self.multiwords.pop()[1]
        self.found[first].end = self.found.back().end
        self.found.resize(first + 1)
        return 0

    cdef int add_run(
        self,
        Py_ssize_t previous,
        Py_ssize_t start,
        Py_ssize_t end,
        Py_ssize_t following,
        RunCache cache,
    ) except -1:
        """`previous` and `following` are the starts of the runs beside it. Return NEEDS_SPACE."""
        cdef Segmenter segmenter = self.segmenter
        cdef Py_ssize_t at
        cdef bint is_forced = False
        cdef Py_UCS4 last = self.text[end - 1]
        for at in range(start + 1, end if self.forced else 0):
            is_forced |= self.forced[at] != OPEN
        segmenter.next_kind = 0
        if following < len(self.text):
            segmenter.next_kind = segmenter.kind_after(last, self.text[following])
        cdef uint64_t key = _hash(self.text, start, end, segmenter.next_kind)
        cdef int place = -1 if is_forced else cache.places.get(key, -1)
        cdef list multiwords = None
        if place >= 0 and cache.cuts[place + LENGTH] == end - start:
            if cache.cuts[place + MULTIWORDS] >= 0:
                multiwords = cache.multiwords[cache.cuts[place + MULTIWORDS]]
            return self.add_cut(start, &cache.cuts[place], multiwords)
        cdef str run = self.text[start:end]
        read_characters(run, segmenter.units)
        cdef bint in_context = self.ambiguous.count(key_of(segmenter.units)) > 0
        segmenter.previous_run = segmenter.next_run = segmenter.next_end = 0
        if in_context:
            at = min(self.skip(previous, False), start)
            segmenter.read_beside(
                self.text[previous:at], self.text[following : self.skip(following, False)]
            )
            read_characters(run, segmenter.units)
        cdef vector[int] cut
        multiwords = self.cut_loaded(run, self.forced + start if is_forced else NULL, cut)
        if not (is_forced or in_context) and len(run) <= LONGEST_CACHED:
            cache.add(key, cut, multiwords)
        return self.add_cut(start, cut.data(), multiwords)

    cdef int add_cut(self, Py_ssize_t start, const int* cut, list multiwords) except -1:
        cdef int end, begun = 0, needs_space = cut[<int>NEEDS_SPACE]
        cdef size_t first = self.found.size()
        for end in cut[<int>FIRST_END : FIRST_END + cut[<int>N_WORDS]]:
            self.add_word(start + begun, start + end)
            begun = end
        # From here on another thread may get its turn, and change the cache that `cut` lies in.
        if multiwords is not None:
            for offset, word, entry in multiwords:
                self.multiwords.append((start + offset, first + word, entry))
        return needs_space

    cdef list cut_loaded(self, str run, const int8_t* forced, vector[int]& cut):
        """Fill `cut`. Return the multiword tokens as (character, word, (text, *forms)), or None."""
        cdef Segmenter segmenter = self.segmenter
        cdef int at, end, size = segmenter.units.size(), word_start = 0, token_start = 0
        cdef list segments = [], multiwords = None
        segmenter.gaps.assign(size, OPEN)
        for at in range(size if forced else 0):
            segmenter.gaps[at] = forced[segmenter.units[at].start]
        segmenter.apply_defaults(run)
        segmenter.segment()
        _cut_long_words(segmenter, len(run))
        cut.assign(<size_t>FIRST_END, 0)
        cut[LENGTH], cut[MULTIWORDS] = len(run), -1
        for at in range(1, size + 1):
            if at < size and segmenter.gaps[at] == NO_CUT:
                continue
            end = segmenter.units[at].start if at < size else len(run)
            segments.append(run[word_start:end])
            word_start = end
            if at < size and segmenter.gaps[at] == WORD_CUT:
                continue
            entry = None
            if self.hosts is not None and len(segments) == 1 and not forced:
                segments = self.hosts.detach(segments[0]) or segments
            if end - token_start > LONGEST_WORD:
                pass  # Only a cluster or a chain of segments is still so long.
            elif len(segments) > 1:
                segments, entry = self.forms.expand(segments)
            elif self.short and at == size and not forced:
                segments, entry = self.forms.expand_short(segments[0])
                cut[NEEDS_SPACE] = entry is not None and len(segments) < len(entry) - 1
            if entry is not None:
                multiwords = [*(multiwords or ()), (token_start, cut.size() - FIRST_END, entry)]
            for segment in segments:
                for length in range(LONGEST_WORD, len(segment), LONGEST_WORD):
                    cut.push_back(token_start + length)
                token_start += len(segment)
                cut.push_back(token_start)
            segments = []
        cut[N_WORDS] = cut.size() - FIRST_END
        return multiwords

    def join(self, Segmenter joiner):
        """Make one word of tokens that have a space between them: where `forced` has no cut, and
        where the `joiner`, if there is one, finds none."""
        cdef Py_ssize_t index, position, size = self.found.size()
        cdef list words = self.words
        cdef vector[Word] joined
        cdef set fixed = set()
        cdef bytearray gaps = bytearray([TOKEN_CUT]) * size
        for _, word, entry in self.multiwords:
            fixed.update(range(word, word + len(entry)))
        if joiner is not None:
            read_tokens(words, joiner.units)
            joiner.gaps.assign(size, TOKEN_CUT)
        for index in range(1, size):
            position = self.found[index].start
            if not self.found[index - 1].spaced or index in fixed or words[index].isspace():
                continue
            if self.forced and self.forced[position] != OPEN:
                gaps[index] = self.forced[position]
            elif joiner is not None and (not self.forced or self.forced[position - 1] == OPEN):
                joiner.gaps[index] = OPEN
        if joiner is not None:
            joiner.segment()
        for index in range(size):
            if index and (
                gaps[index] == NO_CUT or (joiner is not None and joiner.gaps[index] == NO_CUT)
            ):
                joined.back().end = self.found[index].end
                joined.back().spaced = self.found[index].spaced
            else:
                joined.push_back(self.found[index])
        self.found.swap(joined)


cdef void _cut_long_words(Segmenter segmenter, int length) noexcept:
    """Between grapheme clusters, unless one is too long itself."""
    cdef int at, end, start = 0, last = 0, size = segmenter.units.size()
    for at in range(1, size if length > LONGEST_WORD else 0):
        if segmenter.gaps[at] != NO_CUT:
            start = segmenter.units[at].start
        if not segmenter.units[at].continues:
            last = at
        end = segmenter.units[at + 1].start if at + 1 < size else length
        if end - start > LONGEST_WORD and segmenter.units[last].start > start:
            segmenter.gaps[last], start = TOKEN_CUT, segmenter.units[last].start


cdef class WordKeys:
    """Gives words their keys in a string store, and makes a `str` only of a new word."""

    cdef object add_string
    cdef KeyMap places
    cdef vector[uint64_t] keys

    def __cinit__(self, strings):
        self.add_string = strings.add

    def read(self, list texts not None):
        """For a list of `Words`: the ORTH, SPACY and LENGTH of them all, as uint64 [words, 3]."""
        cdef Words words
        cdef Word word
        cdef uint64_t spelling
        cdef int place
        rows = np.empty((sum([len(<Words?>text) for text in texts]), 3), dtype=np.uint64)
        cdef uint64_t* row = <uint64_t*>address(rows, "uint64", rows.size)
        for words in texts:
            for word in words.found:
                spelling = _hash(words.text, word.start, word.end, 0)
                place = self.places.get(spelling, -1)
                if place < 0:
                    self.keys.push_back(self.add_string(words.text[word.start : word.end]))
                    place = self.keys.size() - 1
                    self.places.set(spelling, place)
                row[0], row[1], row[2] = self.keys[place], word.spaced, word.end - word.start
                row += 3
        return rows


cdef inline uint64_t _hash(str text, Py_ssize_t start, Py_ssize_t end, uint64_t seed) except? 0:
    """Of 64 bits, like spaCy's own keys."""
    cdef Py_ssize_t index
    cdef uint64_t key = (seed << 32 | <uint64_t>(end - start)) * 0xD6E8FEB86659FD93ULL
    for index in range(start, end):
        key = (key ^ key >> 32 ^ <uint64_t>text[index]) * 0x9E3779B97F4A7C15ULL
    return key
