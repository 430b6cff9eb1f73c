"""How text is cut where a treebank shows little: emoji, codes, handles, units and other scripts.

Each rule holds in any language until the treebank contradicts it. A contradicted word is left to
the classifier, and so is the whole case if too many of the words seen once contradict it, since
they stand for the words not seen. Saved tokenizers depend on these rules.
"""

from ..._docs.arrays cimport address
from .decoder cimport NO_CUT, OPEN, TOKEN_CUT, WORD_CUT
from .units cimport (
    CASED, CONTROL, DIGIT, LETTER, LOWER, SEPARATOR, SYMBOL, UNCASED, UPPER, extend,
    read_characters,
)

from collections import Counter, defaultdict

import numpy as np

from ..graphemes import clusters

cdef enum:
    NO_RULE
    IN_WORD  # between letters
    IN_CODE  # x86, p2p
    IN_NAME  # @name, #topic, C++
    IN_ABBREVIATION
    IN_INITIALS  # U.S.C.
    IN_FILE_NAME  # around the dot of an ending such as ".com"
    IN_CLITIC
    BEFORE_CLITIC  # a known word with an apostrophe, such as 'll
    BEFORE_UNIT  # 250 ml
    AT_SEPARATOR  # a bracket, comma or question mark beside a word
    AT_SYMBOL
    AT_HYPHEN
    IN_CLUSTER  # this one no treebank can contradict

cdef enum:
    UNSEEN = -2
    APOSTROPHE = 39
    LONGEST = 40  # of the part of a word that tells it from others
    FEWEST_CLITICS = 5

# For each rule: the share of rare words that may contradict it, and how often one word must, to be
# an exception. A single cut in a code or a clitic is more often a slip than a convention.
_LIMITS = {
    IN_WORD: (0.012, 1), IN_CODE: (0.5, 2), IN_NAME: (0.5, 2), IN_CLITIC: (0.2, 2),
    BEFORE_CLITIC: (0.2, 2), BEFORE_UNIT: (0.4, 1), AT_SEPARATOR: (0.05, 2), AT_SYMBOL: (0.2, 1),
    AT_HYPHEN: (0.15, 1), IN_FILE_NAME: (0.2, 2), IN_INITIALS: (0.5, 2),
}


cdef class Defaults:
    """`verdicts` has the gap for each key of a case that the treebank has, and is open for each
    case or example that the classifier decides."""

    def __init__(self, keys, verdicts):
        cdef Py_ssize_t index, size = len(keys)
        cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", size)
        cdef const int8_t* gaps = <int8_t*>address(verdicts, "int8", size)
        for index in range(size):
            if not OPEN <= gaps[index] <= WORD_CUT:
                raise ValueError("its default cuts are malformed")
            self.verdicts.set(given[index], gaps[index])

    def __reduce__(self):
        return Defaults, self.to_arrays()

    def to_arrays(self):
        entries = np.array(sorted(self.verdicts.items()), dtype=np.int64).reshape(-1, 2)
        return entries[:, 0].astype(np.uint32), entries[:, 1].astype(np.int8)

    cdef int decide(
        self, str run, vector[Unit]& units, Lexicon words, int8_t* gaps, bint training
    ) except -1:
        """Fill the open gaps that a rule covers, and close any gap inside a grapheme cluster. In
        `training` most stay open, because the classifier needs them to judge the exceptions."""
        cdef Proposal* said
        cdef int at, verdict, size = units.size()
        _mark_clusters(run, units)
        self._propose(units, words)
        for at in range(1, size):
            said = &self.proposals[at]
            if said.rule == IN_CLUSTER:
                gaps[at] = NO_CUT
            elif training and said.rule != IN_WORD:
                continue
            elif said.rule and gaps[at] == OPEN and self.verdicts.get(said.example, 0) != OPEN:
                verdict = self.verdicts.get(said.case, UNSEEN)
                if verdict != UNSEEN:
                    gaps[at] = verdict
                elif not _needs_evidence(said.rule):
                    gaps[at] = _expected(said.rule)
        return 0

    cdef int _propose(self, vector[Unit]& units, Lexicon words) except -1:
        """A later rule outranks an earlier."""
        cdef int at = 0, end, size = units.size()
        self.proposals.assign(size + 1, Proposal(NO_RULE, 0, 0))
        while at < size:
            end = _skip(units, at, 1, LETTER | DIGIT, size)
            self._word(units, at, end)
            at = max(end, at + 1)
        for at in range(size):
            if units[at].role == SEPARATOR:
                self._separator(units, at)
            elif units[at].code == APOSTROPHE:
                self._clitic(units, at, words)
            elif units[at].code == ord("-"):
                self._hyphen(units, at)
            elif units[at].code == ord("."):
                self._dot(units, at, words)
            elif not units[at].role:
                self._sign(units, at)
        for at in range(size):
            if units[at].role & (SYMBOL | CONTROL):
                self._set(at, at + 2, AT_SYMBOL, units[at].role, units[at].code)
            if units[at].continues:
                self.proposals[at].rule = IN_CLUSTER
        return 0

    cdef void _set(self, int first, int end, int rule, uint32_t kind, uint32_t word) noexcept:
        cdef uint32_t case = extend(extend(1, rule), kind)
        cdef int at
        for at in range(first, end):
            self.proposals[at] = Proposal(rule, case, extend(case, word))

    cdef void _word(self, vector[Unit]& units, int start, int end) noexcept:
        """For a stretch of letters and digits, read in parts of one script or of digits."""
        cdef int first = start, last, number_end = _skip(units, start, 1, DIGIT, end - start)
        cdef uint32_t whole = _key(units, start, end), part
        cdef Unit* left
        cdef Unit* right
        while first < end:
            right, last = &units[first], first + 1
            while last < end and units[last].script == right.script:
                last += 1
            part = _key(units, first, last)
            if right.role & LETTER:
                self._set(first + 1, last, IN_WORD, right.script, part)
            if first > start:
                left = &units[first - 1]
                if first == number_end and last == end:
                    if last - first == 1 and _is_unit_symbol(right):
                        self._set(first, last, BEFORE_UNIT, right.kind, whole)
                    # An ending with an accent makes an ordinal, as in "2ème".
                    if right.role == CASED and last - first > 1 and not 0xC0 <= right.code < 0x250:
                        self._set(first, first + 1, BEFORE_UNIT, right.script, part)
                elif (left.role | right.role) == (CASED | DIGIT):
                    self._set(first, first + 1, IN_CODE, left.script ^ right.script, whole)
                elif not (left.role | right.role) & (UNCASED | DIGIT):
                    self._set(first, first + 1, IN_WORD, extend(left.script, right.script), whole)
            first = last

    cdef void _clitic(self, vector[Unit]& units, int mark, Lexicon words) noexcept:
        cdef int first, end = _skip(units, mark + 1, 1, LETTER, LONGEST)
        cdef int start = _skip(units, mark - 1, -1, LETTER, LONGEST) + 1
        cdef uint32_t clitic, whole = _key(units, start, end)
        if end == mark + 1 or _has_role(units, end, LETTER | DIGIT):
            return
        # It may begin a letter before the apostrophe, as "n't" does.
        for first in range(max(mark - 1, start + 1), mark + 1):
            clitic = _key(units, first, end)
            if words.count(clitic) >= FEWEST_CLITICS:
                self._set(first, first + 1, BEFORE_CLITIC, clitic, whole)
                self._set(first + 1, end, IN_CLITIC, clitic, whole)
                return
        if start < mark:
            self._set(mark, mark + 2, IN_CLITIC, 0, whole)

    cdef void _separator(self, vector[Unit]& units, int mark) noexcept:
        cdef int start = _skip(units, mark - 1, -1, LETTER | DIGIT, LONGEST) + 1
        cdef int end = _skip(units, mark + 1, 1, LETTER | DIGIT, LONGEST)
        cdef uint32_t code = units[mark].code, whole = _key(units, start, end)
        if _has_role(units, mark - 1, DIGIT) and _has_role(units, mark + 1, DIGIT):
            # Only a dash, as in a range of years, is no part of a number.
            if code != ord("-"):
                return
        # Between two words, a mark may have another use, as a quote has in a Hebrew acronym.
        code = extend(code, start < mark and mark + 1 < end)
        if start < mark:
            self._set(mark, mark + 1, AT_SEPARATOR, extend(code, 0), whole)
        if mark + 1 < end:
            self._set(mark + 1, mark + 2, AT_SEPARATOR, extend(code, 1), whole)

    cdef void _hyphen(self, vector[Unit]& units, int mark) noexcept:
        """The word before it is the example, since it is prefixes that keep their hyphen."""
        cdef int start = _skip(units, mark - 1, -1, LETTER, LONGEST) + 1
        if start < mark and _has_role(units, mark + 1, LETTER):
            self._set(mark, mark + 2, AT_HYPHEN, units[start].script, _key(units, start, mark))

    cdef void _dot(self, vector[Unit]& units, int mark, Lexicon words) noexcept:
        """It stays on a listed abbreviation, and comes off a sign or a code, as in "5%."."""
        cdef int start = mark, end = _skip(units, mark + 1, 1, LETTER | DIGIT, LONGEST)
        cdef uint32_t ending = _key(units, mark + 1, end)
        if _has_role(units, mark - 1, CASED | DIGIT) and end > mark + 2 and units[mark + 1].script:
            # Short endings that are no words are all one case.
            if end <= mark + 5 and units[mark + 1].kind == LOWER and words.count(ending) < 3:
                ending = units[mark + 1].script
            self._set(mark, mark + 2, IN_FILE_NAME, ending, _key(units, 0, end))
        if not mark or end > mark + 1:
            return
        while start > max(0, mark - LONGEST) and (
            units[start - 1].role & LETTER or units[start - 1].code == ord(".")
        ):
            start -= 1
        if units[mark - 1].code == ord("%") or (start and units[start - 1].code == 0xB0):
            self._set(mark, mark + 1, AT_SEPARATOR, ord("."), units[mark - 1].code)
        elif _has_role(units, start - 1, DIGIT):
            if start == mark - 1:
                self._set(mark, mark + 1, AT_SEPARATOR, ord("0"), _key(units, 0, mark))
        elif self.verdicts.get(_abbreviation_key(units, start, mark + 1), OPEN) == NO_CUT:
            self._set(start + 1, mark + 1, IN_ABBREVIATION, 0, 0)
            self._set(mark + 1, mark + 2, AT_SEPARATOR, 0, 0)
        elif _are_initials(units, start, mark + 1):
            self._set(start + 1, mark + 1, IN_INITIALS, 0, _key(units, start, mark))

    cdef void _sign(self, vector[Unit]& units, int mark) noexcept:
        cdef uint32_t code = units[mark].code
        cdef int end = mark + 1, size = units.size()
        if not _has_role(units, mark - 1, LETTER | DIGIT):
            if (code == ord("@") or code == ord("#")) and _has_role(units, end, CASED):
                while _has_role(units, end, CASED | DIGIT) or (
                    _has_role(units, end + 1, CASED | DIGIT) and units[end].code == ord("_")
                ):
                    end += 1
                self._set(mark + 1, end, IN_NAME, code, _key(units, mark, end))
        elif units[mark - 1].role == CASED and not _has_role(units, mark - 2, LETTER | DIGIT):
            while end < min(size, mark + 3) and units[end].code == code:
                end += 1
            if _has_role(units, end, LETTER):
                return
            if (code == ord("#") and end == mark + 1) or (code == ord("+") and end == mark + 2):
                self._set(mark, end, IN_NAME, extend(code, 0), units[mark - 1].code)
                if not _has_role(units, end, DIGIT):
                    self._set(end, end + 1, AT_SEPARATOR, code, units[mark - 1].code)


def check_defaults(runs, Lexicon words not None, abbreviations):
    """`runs` counts each run between spaces with the gap before each of its characters."""
    cdef Defaults empty = Defaults(np.zeros(0, np.uint32), np.zeros(0, np.int8))
    cdef vector[Unit] units
    cdef Proposal said
    cdef size_t at
    # For each case and example, how often it had each kind of gap.
    seen = defaultdict(lambda: defaultdict(Counter))
    for (run, gold), count in runs.items():
        read_characters(run, units)
        _mark_clusters(run, units)
        empty._propose(units, words)
        found = {}
        for at in range(1, units.size()):
            said = empty.proposals[at]
            if said.rule in _LIMITS:
                key = said.rule, said.case, said.example
                # Of the gaps that one example covers, any can contradict the rule.
                if key not in found or bool(found[key]) == bool(_expected(said.rule)):
                    found[key] = gold[units[at].start]
        for (rule, case, example), gap in found.items():
            seen[rule, case][example][gap] += count
    verdicts = {}
    for (rule, case), examples in seen.items():
        verdicts.update(_judge(rule, case, examples))
    for run in abbreviations:
        read_characters(run, units)
        verdicts[_abbreviation_key(units, 0, units.size())] = NO_CUT
    keys, gaps = list(verdicts), list(verdicts.values())
    return Defaults(np.array(keys, dtype=np.uint32), np.array(gaps, dtype=np.int8))


def _judge(int rule, case, examples):
    tolerance, fewest = _LIMITS[rule]
    verdict = _expected(rule)
    if verdict != NO_CUT:
        votes = Counter([gap for gaps in examples.values() for gap in gaps])
        verdict = WORD_CUT if votes[<int>WORD_CUT] > votes[<int>TOKEN_CUT] else TOKEN_CUT
    rare = [verdict not in gaps for gaps in examples.values() if gaps.total() == 1]
    if sum(rare) > max(1, tolerance * len(rare)):
        return {case: OPEN}
    if _needs_evidence(rule):
        right = sum([verdict in gaps for gaps in examples.values()])
        if right <= len(examples) - right:
            return {}
    wrong = [key for key, gaps in examples.items() if gaps.total() - gaps[verdict] >= fewest]
    if rule == IN_WORD:
        wrong = [key for key in wrong if not _lacks_a_space(examples[key])]
    return {case: verdict, **dict.fromkeys(wrong, OPEN)}


def _lacks_a_space(gaps):
    """Two tokens that were seldom run together, as in "setup", may also be one word."""
    return not gaps[<int>WORD_CUT] and gaps[<int>TOKEN_CUT] < (10 if gaps[<int>NO_CUT] else 3)


cdef inline bint _is_unit_symbol(Unit* letter) noexcept:
    return letter.code < 128 and <char>letter.code in (b"lvw" if letter.kind == UPPER else b"ghklm")


cdef bint _are_initials(vector[Unit]& units, int start, int end) noexcept:
    cdef int at
    for at in range(start, end - 1, 2):
        if units[at].role != CASED or units[at + 1].code != ord("."):
            return False
    return end - start >= 4 and (end - start) % 2 == 0


cdef inline bint _needs_evidence(int rule) noexcept:
    """These hold only where the treebank shows them."""
    return rule == AT_HYPHEN or rule == IN_FILE_NAME


cdef inline int _expected(int rule) noexcept:
    return NO_CUT if rule <= IN_CLITIC else TOKEN_CUT


cdef int _mark_clusters(str run, vector[Unit]& units) except -1:
    """A unit that goes on with a cluster takes the role of the one before it."""
    cdef size_t at
    cdef bint may_join = False
    cdef Py_ssize_t end = 0
    for at in range(units.size()):
        may_join |= units[at].may_join
    if not may_join:
        return 0
    parts = iter(clusters(run))
    for at in range(units.size()):
        while end < units[at].start:
            end += len(next(parts))
        if end > units[at].start:
            units[at].continues = True
            units[at].role, units[at].script = units[at - 1].role, units[at - 1].script
    return 0


cdef inline bint _has_role(vector[Unit]& units, int at, int roles) noexcept:
    return 0 <= at < <int>units.size() and units[at].role & roles != 0


cdef inline int _skip(vector[Unit]& units, int at, int step, int roles, int most) noexcept:
    while most and _has_role(units, at, roles):
        at, most = at + step, most - 1
    return at


cdef inline uint32_t _abbreviation_key(vector[Unit]& units, int start, int end) noexcept:
    """With the case of its first letter, which tells "Miss." from "miss."."""
    return extend(_key(units, start, end), units[start].kind)


cdef inline uint32_t _key(vector[Unit]& units, int start, int end) noexcept:
    cdef uint32_t key = 0
    cdef int at
    for at in range(start, min(end, start + LONGEST)):
        key = extend(key, units[at].code)
    return key
