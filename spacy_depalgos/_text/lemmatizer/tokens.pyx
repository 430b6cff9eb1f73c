"""The pass over a text: each word's lemma from a cache, and then the choices that need neighbours.

Saved models depend on the hashes here.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence, address, mix, new_array
from ..._core.key_map cimport KeyMap
from ..._linear.tables cimport Features, Linear, Tables

from spacy.parts_of_speech import IDS

from ..._docs.attributes import offsets_of, read_words
from ..._docs.typography import composed

COLUMNS = ("ORTH", "TAG", "POS", "MORPH", "SENT_START", "DEP")
VALUES = (
    "lemma", "usual", "form", "tag", "dep", "before", "before_tag", "after_tag",
    "next", "next_tag", "then_tag", "then_pos",
)

cdef enum:
    ORTH, TAG, POS, MORPH, SENT_START, DEP, N_COLUMNS

cdef enum:
    N_VALUES = 12
    MAX_CACHED = 130000
    MAX_SKIPPED = 8

cdef uint64_t ADVERB = IDS["ADV"], PARTICLE = IDS["PART"]


def read_rows(texts):
    """uint64 [tokens, COLUMNS]. Each text opens a sentence."""
    values, offsets = read_words(texts, COLUMNS)[0], offsets_of(texts)
    cdef Py_ssize_t column, token, count = len(values["ORTH"]), n_texts = len(offsets) - 1
    rows = new_array("uint64", count, N_COLUMNS)
    cdef uint64_t* out = <uint64_t*>address(rows, "uint64", count * N_COLUMNS)
    cdef const uint64_t* given
    for column in range(<int>N_COLUMNS):
        given = <uint64_t*>address(values[COLUMNS[column]], "uint64", count)
        for token in range(count):
            out[token * N_COLUMNS + column] = given[token]
    cdef const int64_t* firsts = <int64_t*>address(offsets, "int64", n_texts + 1)
    for token in firsts[:n_texts]:
        if 0 <= token < count:
            out[token * N_COLUMNS + SENT_START] = 1
    return rows


cdef class Doubt:
    """A word's usual `lemma`, and those that it may have instead: `own`, which is the form itself,
    and `rivals`, with their `keys`. `form` is the form's key, or 0 to hide it and its tag."""

    cdef str lemma, written, own
    cdef tuple rivals, keys
    cdef uint32_t form

    def __init__(self, str lemma, str own, tuple rivals not None, tuple keys not None, form):
        self.lemma, self.own, self.rivals, self.keys, self.form = lemma, own, rivals, keys, form
        self.written = composed(lemma)


# A lemma's key, and the last call that put it in a string store.
cdef struct Stored:
    uint64_t key
    uint64_t when


cdef class LemmaCache:
    """It holds text, because a Vocab may forget its strings."""

    cdef KeyMap places  # in `lemmas`; 0 for a word that is its own lemma
    cdef list lemmas
    cdef vector[Stored] stored  # beside `lemmas`
    cdef uint64_t n_calls

    def __cinit__(self):
        self.lemmas = [None]
        self.stored.push_back(Stored(0, 0))

    def __reduce__(self):
        return LemmaCache, ()

    def look_up(self, rows, strings, lemmatize):
        """The key in `strings` of the lemma for each of `rows`, uint64 [tokens, COLUMNS]; the
        tokens that are whitespace; and (token, Doubt) for those whose lemma may yet change.

        `lemmatize(orth, (tag, pos, morph), opening)` gives a lemma that is not in the cache, a
        Doubt, None if the lemma is the form, or "" for whitespace.
        """
        cdef Py_ssize_t index, place, count = len(rows)
        cdef const uint64_t* row = <uint64_t*>address(rows, "uint64", N_COLUMNS * count)
        found = new_array("uint64", count)
        cdef uint64_t* keys = <uint64_t*>address(found, "uint64", count)
        cdef uint64_t key
        cdef bint opening = False
        cdef list spaces = [], doubts = []
        cdef uint64_t now = self.n_calls + 1
        self.n_calls, add = now, strings.add
        for index in range(count):
            opening |= row[<int>SENT_START] == 1
            key = opening
            for place in range(4):
                key = (key ^ key >> 29 ^ row[place]) * 0x9E3779B97F4A7C15ULL
            place = self.places.get(key, -1)
            if place >= 0:
                if self.stored[place].when == now:
                    keys[index], opening, row = self.stored[place].key, False, row + N_COLUMNS
                    continue
                lemma = self.lemmas[place]
            else:
                lemma = lemmatize(row[0], (row[1], row[2], row[3]), opening)
                place = self._keep(key, lemma)
            if lemma is None:
                keys[index], opening = row[0], False
            elif type(lemma) is Doubt:
                doubts.append((index, lemma))
                keys[index], opening = add((<Doubt>lemma).written), False
            elif lemma:
                keys[index], opening = add(lemma), False
                # Another thread may have cleared the cache, if `add` let it run.
                if place < len(self.lemmas) and self.lemmas[place] is lemma:
                    self.stored[place] = Stored(keys[index], now)
            else:
                keys[index] = row[0]
                spaces.append(index)
            row += N_COLUMNS
        return found, spaces, doubts

    cdef int _keep(self, uint64_t key, object lemma) except -1:
        """Return its place."""
        if self.places.size() >= MAX_CACHED:
            self.places.clear()
            self.stored.resize(1)
            del self.lemmas[1:]
        if lemma is not None:
            self.stored.push_back(Stored(0, 0))
            self.lemmas.append(lemma)
        cdef int place = 0 if lemma is None else len(self.lemmas) - 1
        self.places.set(key, place)
        return place


cdef class Neighbours:
    """The tokens around a word, within its sentence. `spaces` are passed over."""

    cdef const uint64_t* rows
    cdef const uint64_t* lemmas
    cdef Py_ssize_t count
    cdef set spaces
    cdef tuple arrays

    def __init__(self, rows, lemmas, spaces=()):
        self.rows = <uint64_t*>address(rows, "uint64", N_COLUMNS * len(lemmas))
        self.lemmas = <uint64_t*>address(lemmas, "uint64", len(lemmas))
        self.count, self.spaces, self.arrays = len(lemmas), set(spaces), (rows, lemmas)

    cdef Py_ssize_t _step(self, Py_ssize_t token, int step, bint over_adverbs) except -2:
        """The next word in that direction, or -1."""
        cdef uint64_t pos
        for _ in range(<int>MAX_SKIPPED if token >= 0 else 0):
            token += step
            if not 0 <= token < self.count or self._cell(token + (step < 0), SENT_START) == 1:
                break
            pos = self._cell(token, POS)
            if over_adverbs and (pos == ADVERB or (pos == PARTICLE and step > 0)):
                continue
            if not (self.spaces and token in self.spaces):
                return token
        return -1

    cdef inline uint64_t _cell(self, Py_ssize_t token, int column) noexcept:
        return self.rows[token * N_COLUMNS + column] if token >= 0 else 0

    cdef inline uint32_t _tag(self, Py_ssize_t token) noexcept:
        """A tagger writes the POS as the tag if its treebank has no other."""
        return <uint32_t>(self._cell(token, TAG) or self._cell(token, POS))

    cdef inline uint32_t _lemma(self, Py_ssize_t token) noexcept:
        return <uint32_t>self.lemmas[token] if token >= 0 else 0

    cdef (uint32_t, uint32_t) _cues(self, Py_ssize_t token) except *:
        cdef uint32_t pos = mix(<uint32_t>self._cell(token, POS))
        return mix(pos + self._tag(token)), mix(~pos + self._tag(self._step(token, -1, True)))

    def cues(self):
        """uint32 [tokens, 2]: the keys of a word's POS with its tag, and with the tag before it."""
        found = new_array("uint32", self.count, 2)
        cdef uint32_t* keys = <uint32_t*>address(found, "uint32", 2 * self.count)
        cdef Py_ssize_t token
        for token in range(self.count):
            keys[2 * token], keys[2 * token + 1] = self._cues(token)
        return found

    def settle(self, Tables tables not None, frozenset cues not None, list doubts not None):
        """(token, lemma) for those of `doubts` that do not keep their usual lemma here. With one of
        the `cues`, a word is its own lemma."""
        cdef list changes = []
        cdef Doubt doubt
        for token, doubt in doubts:
            self._check(token, doubt)
            lemma = doubt.lemma
            if doubt.rivals:
                lemma = self._choose(tables, token, doubt, None, True)
            elif doubt.own is not None and not cues.isdisjoint(self._cues(token)):
                lemma = doubt.own
            if lemma != doubt.lemma:
                changes.append((token, lemma))
        return changes

    def learn(self, Tables tables not None, token, Doubt doubt, str gold, shows_tag):
        self._check(token, doubt)
        tables.require_training()
        self._choose(tables, token, doubt, gold, shows_tag)
        tables.next_sentence()

    cdef int _check(self, Py_ssize_t token, Doubt doubt) except -1:
        if doubt is None or not 0 <= token < self.count:
            raise ValueError(f"There is no doubt about token {token}.")
        return 0

    cdef str _choose(self, Tables tables, Py_ssize_t token, Doubt doubt, str gold, bint shows_tag):
        cdef Linear* linear = tables.get("context", None, 0, N_VALUES, 1)
        cdef Py_ssize_t before = self._step(token, -1, False), after = self._step(token, 1, False)
        cdef Py_ssize_t next = self._step(token, 1, True), then = self._step(next, 1, False)
        cdef int context[N_VALUES]
        context[2], context[3] = doubt.form, self._tag(token) if doubt.form and shows_tag else 0
        context[4] = <uint32_t>self._cell(token, DEP)
        context[5], context[6] = self._lemma(before), self._tag(before)
        context[7], context[8], context[9] = self._tag(after), self._lemma(next), self._tag(next)
        context[10], context[11] = self._tag(then), <uint32_t>self._cell(then, POS)
        cdef Sentence unused
        cdef Features features
        cdef Features best[2]
        cdef float scores[2]
        cdef float score
        cdef int is_right
        cdef str lemma, chosen = doubt.lemma
        scores[0] = scores[1] = -INFINITY
        for lemma, key in zip(doubt.rivals, doubt.keys):
            context[0] = <uint32_t>key
            context[1] = 1 + (lemma == doubt.lemma) if doubt.form and shows_tag else 0
            linear.extract(unused, context, features)
            score, is_right = linear.score(features), lemma == gold
            if score > scores[is_right]:
                scores[is_right], best[is_right], chosen = score, features, lemma
        if -INFINITY < scores[1] < scores[0] + 1:
            linear.add(best[1], 0, 1)
            linear.add(best[0], 0, -1)
            tables.step(tables.rate)
        return chosen
