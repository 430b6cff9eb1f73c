"""Greedy left-to-right tagging, with a lexicon that says what the words ahead could be."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport MARK_0, MARK_1, MARK_2, MARK_3, WORD, Batch, Sentence, address, mix
from ..._linear.classes cimport Classes
from ..._linear.tables cimport MAX_WIDTH, Features, Linear, Tables, prefetch

import numpy as np

SLOTS = ("this",)
VALUES = ()
MARKS = ("full", "coarse", "options", "known")

cdef enum:
    FULL = MARK_0  # the tag chosen for a word behind; the commonest one for a word ahead
    COARSE = MARK_1  # the same without its morphology
    OPTIONS = MARK_2  # the set of coarse tags that the word is known to take
    KNOWN = MARK_3  # the word itself, if it is in the lexicon
    UNKNOWN_TAG = -1
    CLOSED_COUNT = 20  # a word seen this often takes only the tags that it was seen with
    STRAY_SHARE = 200  # and needs no scoring if it left its usual tag only once in this many times

cdef struct Entry:
    uint32_t word
    int start
    int end
    int total
    uint32_t options
    int usual_tag  # or -1
    bint is_certain

cdef Entry UNKNOWN = Entry(0, 0, 0, 0, mix(0), -1, False)


cdef class Lexicon:
    """How often each word had each class. Rows of `entries` are (word, class, count), sorted."""

    cdef vector[Entry] slots
    cdef vector[int] classes
    cdef vector[int] counts
    cdef vector[uint32_t] coarse
    cdef uint32_t mask

    def __init__(self, entries, coarse):
        cdef int row, count = len(entries)
        cdef const uint32_t* cells = <uint32_t*>address(entries, "uint32", 3 * count)
        cdef Entry* entry
        self.coarse = [mix(value + 3) for value in coarse]
        self.mask = (1 << (2 * len(entries) + 1).bit_length()) - 1
        self.slots.assign(self.mask + 1, UNKNOWN)
        for row in range(count):
            if cells[3 * row + 1] >= self.coarse.size() or cells[3 * row + 2] == 0:
                raise ValueError("The tagger's lexicon does not match its tags.")
            self.classes.push_back(cells[3 * row + 1])
            self.counts.push_back(min(cells[3 * row + 2], 1000000))
            entry = self.find(cells[3 * row])
            if entry.total == 0:
                entry.word, entry.start = cells[3 * row], row
            entry.end = row + 1
            entry.total = min(entry.total + self.counts.back(), 100000000)
        for slot in range(self.slots.size()):
            self.summarize(self.slots[slot], -1)

    cdef Entry* find(self, uint32_t word) noexcept nogil:
        cdef uint32_t slot = word & self.mask
        while self.slots[slot].total and self.slots[slot].word != word:
            slot = (slot + 1) & self.mask
        return &self.slots[slot]

    cdef void summarize(self, Entry& entry, int left_out) noexcept nogil:
        """Fill in what follows from the entry's counts, less one for the class `left_out`."""
        cdef int row, count, most = 0
        cdef uint32_t options = min(entry.total, 3)
        for row in range(entry.start, entry.end):
            count = self.counts[row] - (self.classes[row] == left_out)
            if count * 20 > entry.total:
                options |= 4u << (self.coarse[self.classes[row]] % 29)
            if count > most:
                entry.usual_tag, most = self.classes[row], count
        entry.options = mix(options)
        entry.is_certain = (
            entry.total >= CLOSED_COUNT and entry.total - most <= entry.total // STRAY_SHARE
        )


cdef class _Tagger:
    cdef Linear* linear
    cdef Classes classes
    cdef Lexicon lexicon
    cdef const uint8_t* masks
    cdef Sentence sentence
    cdef vector[Entry] entries
    cdef vector[float] scores
    cdef Features features
    cdef float row[MAX_WIDTH]

    def __init__(self, Tables tables not None, Batch batch, Classes classes, Lexicon lexicon):
        if classes is None or lexicon is None or <int>lexicon.coarse.size() != classes.count:
            raise ValueError("The tagger's lexicon does not match its tags.")
        self.linear = tables.get("tag", batch, 1, 0, classes.width)
        self.classes, self.lexicon = classes, lexicon

    cdef int look_up(self, Tables tables, const int* gold) except -1 nogil:
        """Mark each word with what the lexicon knows.

        In training a word's own occurrence is left out, and rare words are at times hidden, so
        that the lexicon is no more reliable than it will be on new text.
        """
        cdef int word
        cdef Entry* entry
        self.entries.resize(self.sentence.length + 1)
        for word in range(1, self.sentence.length + 1):
            prefetch(&self.lexicon.slots[self.sentence.get(word, WORD) & self.lexicon.mask])
        for word in range(1, self.sentence.length + 1):
            entry = &self.entries[word]
            entry[0] = self.lexicon.find(self.sentence.get(word, WORD))[0]
            if gold != NULL and gold[word - 1] != UNKNOWN_TAG:
                entry.total -= 1
                if entry.total <= 0 or tables.random() * (entry.total + 0.5) < 0.5:
                    entry[0] = UNKNOWN
                self.lexicon.summarize(entry[0], gold[word - 1])
            self.sentence.set(word, OPTIONS, entry.options)
            self.sentence.set(word, KNOWN, entry.word)
            if entry.usual_tag >= 0:
                self.record(word, entry.usual_tag)
        return 0

    cdef void record(self, int word, int tag) noexcept nogil:
        self.sentence.set(word, FULL, mix(tag + 3))
        self.sentence.set(word, COARSE, self.lexicon.coarse[tag])

    cdef int choose(self, int word) except -1 nogil:
        cdef Entry* entry = &self.entries[word]
        cdef int index, best = 0
        cdef float score, best_score = -INFINITY
        if entry.total >= CLOSED_COUNT:
            for index in range(entry.start, entry.end):
                score = self.classes.score(self.lexicon.classes[index], self.row)
                if score > best_score:
                    best, best_score = self.lexicon.classes[index], score
            return best
        return self.classes.best(self.row, 0, self.classes.count, NULL, self.scores, &score)

    cdef int learn(self, Tables tables, int word, int wanted) except -1 nogil:
        cdef const uint8_t* agrees = NULL
        cdef float margin
        if wanted < 0:
            # A tag with gaps stands for the best of the classes that agree with it.
            agrees = self.masks + <Py_ssize_t>(UNKNOWN_TAG - 1 - wanted) * self.classes.count
            wanted = self.classes.best(
                self.row, 0, self.classes.count, agrees, self.scores, &margin
            )
        self.classes.add_costs(wanted, self.row)
        cdef int rival = self.choose(word)
        if rival != wanted and (agrees == NULL or not agrees[rival]):
            self.classes.add(self.linear, self.features, wanted, 1)
            self.classes.add(self.linear, self.features, rival, -1)
            tables.step(tables.rate)
        return 0

    cdef int tag_sentence(self, Tables tables, const int* gold, int* tags) except -1 nogil:
        """Tag the loaded sentence, learning from `gold` unless it is NULL."""
        cdef int word, tag
        self.look_up(tables, gold)
        for word in range(1, self.sentence.length + 1):
            tag = self.entries[word].usual_tag
            if not self.entries[word].is_certain:
                self.linear.extract(self.sentence, &word, self.features)
                self.linear.score_row(self.features, self.row)
                tag = self.choose(word)
                if gold != NULL and gold[word - 1] != UNKNOWN_TAG:
                    self.learn(tables, word, gold[word - 1])
            self.record(word, tag)
            tags[word - 1] = tag
        return 0


def tag(
    Tables tables not None,
    Batch batch not None,
    Classes classes,
    Lexicon lexicon,
    gold=None,
    masks=None,
):
    """Return each word's class. With `gold` classes, learn on the way.

    A gold class of -1 is unknown, and -2 - i is any of those in row i of the bool `masks`.
    """
    cdef _Tagger tagger = _Tagger(tables, batch, classes, lexicon)
    cdef const int* wanted = NULL
    if gold is not None:
        tables.require_training()
        wanted = <int*>address(gold, "int32", batch.n_words)
        n_masks = 0 if masks is None else len(masks)
        if n_masks:
            tagger.masks = <uint8_t*>address(masks, "bool", n_masks * classes.count)
        if ((gold >= classes.count) | (gold < -1 - n_masks)).any():
            raise ValueError("A gold tag is not one of the classes.")
    tags = np.zeros(batch.n_words, "int32")
    cdef int* chosen = <int*>address(tags, "int32", batch.n_words)
    cdef int index, first
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, tagger.sentence)
            first = tagger.sentence.first
            if wanted == NULL:
                tagger.tag_sentence(tables, NULL, chosen + first)
            else:
                tables.next_sentence()
                tagger.tag_sentence(tables, wanted + first, chosen + first)
    return tags
