"""Finds a word's lemma: in the cache, in the lexicon, or by scoring the rules that fit it.

Saved models depend on the hashes here.
"""

from cpython.unicode cimport Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from ..._core.arrays cimport Sentence, address, mix
from ..._core.key_map cimport KeyMap
from ..._linear.tables cimport Features, Linear, Tables

import numpy as np

from .rules import KEEP, LOWER, recase

VALUES = (
    "edit", "case", "known", "frequency", "stem1", "stem2", "stem3", "ending",
    "pos", "tag", "shape", "first", "length", "prefix2", "suffix4", "suffix5",
)

cdef enum:
    N_VALUES = 16
    N_RULE_VALUES = 8
    LONGEST_SUFFIX = 12
    MAX_CACHED = 250000


# What scoring needs of a rule, so that it touches Python objects only for the few with a prefix.
cdef struct Edit:
    uint32_t key
    bint has_prefix
    int suffix_start  # of the new suffix, in the Chooser's `letters`
    int suffix_end


cdef inline uint32_t _extend(uint32_t key, str text, Py_ssize_t start, Py_ssize_t end) except? 0:
    cdef Py_ssize_t index
    for index in range(max(start, 0), end):
        key = mix(key * 31 + <uint32_t>text[index])
    return key


def text_key(str text not None, uint32_t seed=0):
    return _extend(seed, text, 0, len(text))


cdef class Table:
    """Small numbers by their keys."""

    cdef KeyMap values

    def __init__(self, keys=None, values=None):
        cdef Py_ssize_t index, count = 0 if keys is None else len(keys)
        if not count:
            return
        cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", count)
        cdef const int* numbers = <int*>address(values, "int32", count)
        for index in range(count):
            self.values.set(given[index], numbers[index])

    def __reduce__(self):
        return Table, self.to_arrays()

    def to_arrays(self):
        entries = np.array(sorted(self.values.items()), dtype=np.int64).reshape(-1, 2)
        return entries[:, 0].astype(np.uint32), entries[:, 1].astype(np.int32)

    cpdef int get(self, uint32_t key, int default=-1) noexcept:
        return self.values.get(key, default)

    def set(self, uint32_t key, int value):
        self.values.set(key, value)

    def find_words(self, tries):
        """For each (word, seed) that has a number here: the word and that number."""
        cdef list found = []
        cdef int number
        for word, seed in tries:
            number = self.values.get(_extend(seed, <str?>word, 0, len(word)), -1)
            if number >= 0:
                found.append((word, number))
        return found


cdef class Chooser:
    """Scores the `rules` that fit a word. `lemmas` counts the forms of each lemma, by its key
    alone and by its key after that of its POS."""

    cdef list rules
    cdef vector[Edit] edits
    cdef vector[uint32_t] letters
    cdef list by_suffix  # for each case; it also has every end of a suffix, so a search can stop
    cdef Table lemmas

    def __init__(self, rules, Table lemmas not None):
        self.rules, self.lemmas, self.by_suffix = list(map(tuple, rules)), lemmas, [{}, {}, {}, {}]
        for index, (case, *edit) in enumerate(self.rules):
            start = self.letters.size()
            for letter in edit[3]:
                self.letters.push_back(ord(letter))
            self.edits.push_back(
                Edit(text_key("\t".join(edit)), any(edit[:2]), start, self.letters.size())
            )
            for start in range(len(edit[2]) + 1):
                self.by_suffix[case].setdefault(edit[2][start:], [])
            self.by_suffix[case][edit[2]].append(index)

    def choose(
        self, Tables tables not None, str form, uint32_t pos, uint32_t tag, str gold=None
    ):
        """The index of the best rule, or -1 if none fits. With a `gold` lemma, learn from it."""
        cdef Linear* linear = tables.get("rule", None, 0, N_VALUES, 1)
        cdef Sentence unused
        cdef Features features, best_features, right_features
        cdef int context[N_VALUES]
        cdef int index, best = -1, right = -1, seen, seen_with_pos
        cdef Py_ssize_t length, start, end
        cdef uint32_t key, whole_stem, gold_key = 0
        cdef float score, best_score = -INFINITY, right_score = -INFINITY
        cdef bint is_right
        cdef const Edit* edit
        cdef str word, old_prefix, new_prefix, lower = recase(form, LOWER)
        if gold is not None:
            tables.require_training()
            gold_key = _extend(0, gold, 0, len(gold))
        _describe_word(form, lower, pos, tag, context + N_RULE_VALUES)
        # A word in lower case is covered by LOWER, and one without case by KEEP.
        cdef int case, own_case = LOWER if form.islower() else KEEP
        for case in range(4):
            word = lower if case == LOWER else form if case == KEEP else recase(form, case)
            if case != own_case and word == form:
                continue
            for length in range(min(len(word), <int>LONGEST_SUFFIX) + 1):
                end = len(word) - length
                fitting = (<dict>self.by_suffix[case]).get(word[end:])
                if fitting is None or not end:
                    break
                for seen in range(3):
                    context[4 + seen] = _extend(0, word, end - 1 - seen, end)
                whole_stem = _extend(0, word, 0, end)
                for index in <list>fitting:
                    edit, key = &self.edits[index], whole_stem
                    if edit.has_prefix:
                        _, old_prefix, new_prefix, _, _ = <tuple>self.rules[index]
                        start = len(old_prefix)
                        if start >= end or not word.startswith(old_prefix):
                            continue
                        key = _extend(text_key(new_prefix), word, start, end)
                    key = self._with_suffix(key, edit)
                    is_right = gold is not None and key == gold_key
                    # In training, the word's own lemma is known only through its other forms.
                    seen = self.lemmas.values.get(key, 0) - is_right
                    seen_with_pos = self.lemmas.values.get(key ^ pos, 0) - is_right if pos else 0
                    context[0], context[1] = edit.key, case
                    context[2], context[3] = (seen > 0) + 2 * (seen_with_pos > 0), min(seen, 3)
                    context[7] = self._with_suffix(context[6], edit)
                    linear.extract(unused, context, features)
                    score = linear.score(features)
                    if is_right and score > right_score:
                        right, right_score, right_features = index, score, features
                    elif not is_right and score > best_score:
                        best, best_score, best_features = index, score, features
        if right >= 0 and best >= 0 and right_score < best_score + 1:
            linear.add(right_features, 0, 1)
            linear.add(best_features, 0, -1)
            tables.step(tables.rate)
        if gold is not None:
            tables.next_sentence()
        return right if right_score > best_score else best

    cdef inline uint32_t _with_suffix(self, uint32_t key, const Edit* edit) noexcept:
        cdef int at
        for at in range(edit.suffix_start, edit.suffix_end):
            key = mix(key * 31 + self.letters[at])
        return key


cdef int _describe_word(str form, str lower, uint32_t pos, uint32_t tag, int* values) except -1:
    cdef int capitals = 0, digits = 0
    cdef Py_UCS4 letter
    for letter in form:
        capitals += Py_UNICODE_ISUPPER(letter)
        digits |= Py_UNICODE_ISDIGIT(letter)
    cdef Py_ssize_t length = len(lower)
    values[0], values[1] = pos, tag
    values[2] = min(capitals, 2) + 4 * (capitals == length) + 8 * digits + 16 * form[:1].isupper()
    values[3], values[4] = _extend(0, form, 0, min(len(form), 1)), min(length, 10)
    values[5] = _extend(0, lower, 0, min(length, 2))
    values[6] = _extend(0, lower, length - 4, length)
    values[7] = _extend(0, lower, length - 5, length)
    return 0


cdef class LemmaCache:
    """It holds text, because a Vocab may forget its strings."""

    cdef KeyMap places  # in `lemmas`; 0 for a word that is its own lemma
    cdef list lemmas

    def __cinit__(self):
        self.lemmas = [None]

    def __reduce__(self):
        return LemmaCache, ()

    def look_up(self, rows, strings, lemmatize):
        """The key in `strings` of the lemma for each of `rows`, uint64 [(ORTH, TAG, POS, MORPH)].

        `lemmatize(*row)` gives a lemma that is not in the cache, or None if it is the form.
        """
        cdef Py_ssize_t index, place, count = len(rows)
        cdef const uint64_t* row = <uint64_t*>address(rows, "uint64", 4 * count)
        found = np.empty(count, dtype=np.uint64)
        cdef uint64_t* keys = <uint64_t*>address(found, "uint64", count)
        cdef uint64_t key
        add = strings.add
        for index in range(count):
            key = 0
            for place in range(4):
                key = (key ^ key >> 29 ^ row[place]) * 0x9E3779B97F4A7C15ULL
            place = self.places.get(key, -1)
            if place >= 0:
                lemma = self.lemmas[place]
            else:
                lemma = lemmatize(row[0], row[1], row[2], row[3])
                self._keep(key, lemma)
            keys[index] = row[0] if lemma is None else add(lemma)
            row += 4
        return found

    cdef int _keep(self, uint64_t key, str lemma) except -1:
        if self.places.size() >= MAX_CACHED:
            self.places.clear()
            del self.lemmas[1:]
        if lemma is not None:
            self.lemmas.append(lemma)
        self.places.set(key, 0 if lemma is None else len(self.lemmas) - 1)
        return 0
