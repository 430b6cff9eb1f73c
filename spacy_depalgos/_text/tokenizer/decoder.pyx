"""Decides each gap between units from left to right, with the known words around it as evidence
(Neubig, Nakata and Mori 2011)."""

from ..._docs.arrays cimport Sentence, extend
from ..._linear.tables cimport Features
from .clues cimport N_CLUES
from .units cimport LETTER, key_of, kind_of, read_characters, read_tokens

from .clues import VALUES as CLUE_VALUES

VALUES = (
    "l1", "l2", "l3", "r1", "r2", "r3", "kl1", "kl2", "kl3", "kr1", "kr2", "kr3",
    "word", "length", "known", "last_cut", "ending", "starting", "spanning",
    "run_before", "run_after", "before", "after", "after_known",
    "next_kind", "previous_run", "next_run", *CLUE_VALUES, "last_part", "next_end",
)
WIDTH = 4
GAPS = {"open": OPEN, "none": NO_CUT, "token": TOKEN_CUT, "word": WORD_CUT}

cdef enum:
    FIRST_CLUE = 27
    LAST_PART = FIRST_CLUE + N_CLUES
    NEXT_END = LAST_PART + 1
    N_VALUES = NEXT_END + 1
    LONGEST = 24  # of a known word, and of a stretch that is read as a whole
    LENGTH_BANDS = 5


cdef class Segmenter:
    """Fill `units`, and `gaps` with the gap before each, and call `segment` to decide the open
    ones."""

    def __init__(
        self, Tables tables not None, str name, Lexicon lexicon not None, defaults=None, clues=None
    ):
        self.tables, self.lexicon, self.defaults = tables, lexicon, defaults
        self.clues = None if clues is None else ClueReader(clues)
        self.linear = tables.get(name, None, 0, N_VALUES, WIDTH)

    cdef uint32_t kind_after(self, Py_UCS4 last, Py_UCS4 following) except? 0:
        """What follows matters only to a run that ends in a mark, such as the dot of "No. 5". With
        defaults only a number does, so that a phrase is cut alike alone and in a sentence."""
        if last.isalnum() or not (self.defaults is None or following.isdigit()):
            return 0
        return kind_of(following)

    cdef int read_beside(self, str previous, str following) except -1:
        """The runs beside one that is ambiguous. This overwrites the units."""
        cdef size_t at
        read_characters(previous, self.units)
        self.previous_run = key_of(self.units)
        read_characters(following, self.units)
        self.next_run, self.next_end = key_of(self.units), 0
        for at in range(self.units.size()):
            if self.units[at].role & LETTER:
                self.next_end = self.units[at].code
        return 0

    cdef int apply_defaults(self, str run) except -1:
        if self.defaults is not None:
            self.defaults.decide(run, self.units, self.lexicon, self.gaps.data(), self.gold.size())
        return 0

    cdef int segment(self) except -1:
        """Learn from `gold` on the way, unless it is empty. Return the number of errors."""
        cdef int context[N_VALUES]
        cdef int* rest
        cdef float scores[4]
        cdef Sentence unused
        cdef Features features
        cdef Evidence* seen
        cdef int at, step, best, start = 0, last_cut = NO_CUT, errors = 0, size = self.units.size()
        cdef uint32_t word = 0
        for at in range(1, size):
            if self.gaps[at] == OPEN:
                self._gather()
                context[<int>LAST_PART], context[<int>NEXT_END] = 0, self.next_end
                for step in range(1, size):
                    if self.units[step - 1].code == ord("-"):
                        context[<int>LAST_PART] = self.units[step].kind
                if self.clues is not None:
                    self.clues.load(self.units)
                else:
                    for step in range(<int>FIRST_CLUE, <int>LAST_PART):
                        context[step] = 0
                break
        for at in range(1, size):
            word = extend(word, self.units[at - 1].code)
            if self.gaps[at] == OPEN:
                for step in range(3):
                    context[step] = self.units[at - 1 - step].code if at > step else 0
                    context[3 + step] = self.units[at + step].code if at + step < size else 0
                    context[6 + step] = self.units[at - 1 - step].kind if at > step else 0
                    context[9 + step] = self.units[at + step].kind if at + step < size else 0
                seen = &self.evidence[at]
                rest = &context[12]
                rest[:15] = [
                    word,
                    min(at - start, <int>LENGTH_BANDS),
                    min(self._known(word, start, at), 3),
                    last_cut,
                    seen.ending,
                    seen.starting,
                    seen.spanning,
                    seen.run_before,
                    seen.run_after,
                    seen.before,
                    seen.after,
                    seen.after_known,
                    self.next_kind if size - at <= 2 else 0,
                    self.previous_run,
                    self.next_run,
                ]
                if self.clues is not None:
                    self.clues.describe(start, at, &context[<int>FIRST_CLUE])
                self.linear.extract(unused, context, features)
                self.linear.score_row(features, scores)
                self.gaps[at] = _best(scores)
                if not self.gold.empty():
                    errors += self.gaps[at] != self.gold[at]
                    scores[self.gold[at]] -= 1
                    best = _best(scores)
                    if best != self.gold[at]:
                        self.linear.add(features, self.gold[at], 1)
                        self.linear.add(features, best, -1)
                        self.tables.step(self.tables.rate)
                    self.tables.next_sentence()
            if self.gaps[at] != NO_CUT:
                word, start, last_cut = 0, at, self.gaps[at]
        return errors

    cdef int _known(self, uint32_t key, int start, int end) noexcept:
        """How often these units were a word. In training their own occurrence is left out, so that
        the lexicon is no more reliable than it will be on new text."""
        cdef int at, count = self.lexicon.count(key)
        if count <= 0 or self.gold.empty():
            return max(count, 0)
        for at in range(start, min(end + 1, <int>self.gold.size())):
            if (self.gold[at] == NO_CUT) == (at == start or at == end):
                return count
        return count - 1

    cdef int _gather(self) except -1:
        cdef int start, end, inner, length, size = self.units.size()
        cdef uint32_t key, run = 0, whole = 0
        cdef Evidence* seen
        self.evidence.assign(size + 1, Evidence(0, 0, 0, 0, 0, 0, 0, 0))
        for start in range(size):
            seen = &self.evidence[start]
            seen.run_before, seen.before = run, whole if start <= LONGEST else 0
            if start and self.units[start].group != self.units[start - 1].group:
                run = 0
            run, whole = extend(run, self.units[start].code), extend(whole, self.units[start].code)
            key = 0
            for end in range(start + 1, min(start + LONGEST, size) + 1):
                key = extend(key, self.units[end - 1].code)
                if self.lexicon.count(key) < 0:
                    break
                if not self._known(key, start, end):
                    continue
                seen.starting = length = min(end - start, <int>LENGTH_BANDS)
                self.evidence[end].ending = max(self.evidence[end].ending, length)
                for inner in range(start + 1, end):
                    self.evidence[inner].spanning = max(self.evidence[inner].spanning, length)
            key, end = 0, start
            while end < min(start + LONGEST, size):
                if self.units[end].group != self.units[start].group:
                    break
                key, end = extend(key, self.units[end].code), end + 1
            seen.run_after, seen.after_known = key, min(self._known(key, start, end), 3)
        whole = 0
        for start in range(size - 1, max(size - LONGEST, 0), -1):
            self.evidence[start].after = whole = extend(whole, self.units[start].code)
        return 0

    def learn_run(self, str run, bytes gold, str previous, str following, bint in_context):
        """`gold` has the gap before each character of a run between spaces. The runs beside it are
        read whole only if `in_context`."""
        self.read_beside(previous if in_context else "", following if in_context else "")
        self.next_kind = self.kind_after(run[-1], following[0]) if following else 0
        read_characters(run, self.units)
        return self._learn_loaded(gold, run)

    def learn_tokens(self, list tokens, bytes gold):
        """`gold` has the gap before each token."""
        read_tokens(tokens, self.units)
        return self._learn_loaded(gold, None)

    cdef int _learn_loaded(self, bytes gold, str run) except -1:
        self.tables.require_training()
        if self.units.empty():
            return 0
        self.gold.clear()
        for index in range(self.units.size()):
            self.gold.push_back(min(gold[self.units[index].start], <int>WORD_CUT))
        self.gold[0] = TOKEN_CUT
        self.gaps.assign(self.units.size(), OPEN)
        if run is not None:
            self.apply_defaults(run)
        return self.segment()


cdef inline int _best(const float* scores) noexcept:
    cdef int best = TOKEN_CUT if scores[<int>TOKEN_CUT] > scores[<int>NO_CUT] else NO_CUT
    return WORD_CUT if scores[<int>WORD_CUT] > scores[best] else best
