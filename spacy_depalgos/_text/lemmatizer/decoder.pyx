"""Finds a word's lemma in the lexicon, or by scoring the rules that fit it.

Saved models depend on the hashes here.
"""

from cpython.unicode cimport Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Sentence, address, mix
from ..._core.key_map cimport KeyMap
from ..._linear.tables cimport Features, Linear, Tables

import numpy as np

from ..packed_keys import join_bytes, pack_keys, split_bytes, unpack_keys

VALUES = (
    "edit", "case", "known", "frequency", "stem1", "stem2", "stem3", "ending",
    "pos", "tag", "shape", "first", "length", "prefix2", "suffix4", "suffix5",
    "change", "common", "gain", "entered", "listed", "seen", "form_entered", "usage", "opening",
)

cdef enum:
    EDIT, CASE, KNOWN, FREQUENCY, STEM1, STEM2, STEM3, ENDING, POS
    CHANGE = 16
    COMMON, GAIN, ENTERED, LISTED, SEEN, FORM_ENTERED, USAGE, OPENING, N_VALUES

cdef enum:
    KEEP, LOWER, CAPITALIZE, UPPER

cdef enum:
    LONGEST_SUFFIX = 12
    MAX_LISTED = 4
    BETWEEN_SEEDS = 1 << 20
    # A value in `words` is a frequency and above it a bit for each class. In `listed`, a rule
    # stands above those bits.
    FREQUENCY_BITS = 15
    ANY_CLASS_BIT = 16
    RULE_BITS_FROM = 9

FREQUENCY_MASK, ANY_CLASS, RULE_SHIFT = FREQUENCY_BITS, ANY_CLASS_BIT, RULE_BITS_FROM
SEED_STEP, MAX_LISTED_LEMMAS = BETWEEN_SEEDS, MAX_LISTED

# Who gives a form a lemma: the treebank, in lower case or with another POS; or a given lexicon.
cdef enum:
    IN_LOWER_CASE = 1
    WITH_OTHER_POS = 2
    IN_LOWER_CASE_WITH_OTHER_POS = 4
    BY_TREEBANK = 7
    LISTED_WITH_OTHER_POS = 8
    LISTED_WITH_POS = 16  # or by a lexicon that has none
    LISTED_FOR_ONE_CLASS = 32


# What scoring needs of a rule, so that it touches Python objects only for the few with a prefix.
cdef struct Edit:
    int rule
    uint32_t key
    bint has_prefix
    bint changes
    int suffix_start  # of the new suffix, in the Chooser's `letters`
    int suffix_end


cdef struct Hint:
    uint32_t key
    uint32_t lower_key
    int source


cdef inline uint32_t _extend(uint32_t key, str text, Py_ssize_t start, Py_ssize_t end) except? 0:
    cdef Py_ssize_t index
    for index in range(max(start, 0), end):
        key = mix(key * 31 + <uint32_t>text[index])
    return key


cpdef uint32_t text_key(str text, uint32_t seed=0) except? 0:
    return _extend(seed, text, 0, len(text))


cpdef str recase(str form, int case):
    if case == KEEP:
        return form
    if case == UPPER:
        return form.upper()
    # Python gives the dotted capital I a dot of its own in lower case.
    cdef str lower = form.replace("İ", "i").lower()
    return lower if case == LOWER else form[:1].upper() + lower[1:]


cdef str _apply(object rule, str form):
    """None if the rule does not fit, as when it is that of another word with the same hash."""
    cdef str old_prefix, new_prefix, old_suffix, new_suffix
    case, old_prefix, new_prefix, old_suffix, new_suffix = rule
    cdef str word = recase(form, case)
    if not (word.startswith(old_prefix) and word.endswith(old_suffix)):
        return None
    return new_prefix + word[len(old_prefix) : len(word) - len(old_suffix)] + new_suffix or form


cdef class Table:
    """Small numbers by their keys."""

    cdef KeyMap values
    cdef int lowest, highest

    def __init__(self, keys=None, values=None):
        if keys is None:
            return
        if np.ndim(keys) == 2:
            keys, values = unpack_keys(keys), join_bytes(values).astype(np.int32)
        cdef Py_ssize_t index, count = len(keys)
        if not count:
            return
        cdef const uint32_t* given = <uint32_t*>address(keys, "uint32", count)
        cdef const int* numbers = <int*>address(values, "int32", count)
        for index in range(count):
            self.set(given[index], numbers[index])

    def __reduce__(self):
        return Table, self.to_arrays()

    def __len__(self):
        return self.values.size()

    def to_arrays(self):
        entries = np.array(sorted(self.values.items()), dtype=np.int64).reshape(-1, 2)
        return pack_keys(entries[:, 0]), split_bytes(entries[:, 1])

    def is_below(self, long long limit):
        """Whether all the values are from 0 to `limit` - 1."""
        return not self.values.size() or (self.lowest >= 0 and self.highest < limit)

    cpdef int get(self, uint32_t key, int default=-1) noexcept:
        return self.values.get(key, default)

    cpdef void set(self, uint32_t key, int value):
        self.values.set(key, value)
        self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)


# The kinds of candidate whose best is kept. Outside training, every candidate counts as wrong.
cdef enum:
    WRONG, RIGHT, UNEDITED, EDITED_AS_LISTED, EDITED_TO_LEMMA, EDITED_TO_WORD, N_KINDS


cdef class _Contest:
    """The candidates for one word's lemma."""

    cdef Linear* linear
    cdef int context[N_VALUES]
    cdef vector[Hint] hints
    cdef vector[uint32_t] scored
    cdef int sources, word_class
    cdef bint learns, lemma_is_entered
    cdef uint32_t gold_key
    cdef Features features[2]
    cdef float scores[N_KINDS]
    cdef int winners[N_KINDS]  # an index of a rule, that of a hinted lemma as -2 - index, or -1

    cdef bint enter(self, int kind, int candidate, float score) noexcept:
        if self.winners[kind] != -1 and score <= self.scores[kind]:
            return False
        self.scores[kind], self.winners[kind] = score, candidate
        return True

    cdef int soundest(self) noexcept:
        """The best candidate, unless a lexicon shows that its edit has gone astray."""
        cdef int best = self.winners[<int>WRONG], unedited = self.winners[<int>UNEDITED]
        if best == unedited:
            return best
        if self.winners[<int>EDITED_AS_LISTED] != -1:
            return self.winners[<int>EDITED_AS_LISTED]
        if self.winners[<int>EDITED_TO_LEMMA] != -1 and self.lemma_is_entered:
            return self.winners[<int>EDITED_TO_LEMMA]
        if best != self.winners[<int>EDITED_TO_WORD] and self.context[<int>FORM_ENTERED]:
            return unedited
        return best


cdef class Chooser:
    """Scores the `general` rules that fit a word, and the lemmas that the tables hint at.
    lexicon.py says what the tables hold."""

    cdef list rules
    cdef vector[Edit] edits
    cdef vector[uint32_t] letters, parts
    cdef list by_suffix  # for each case; it also has every end of a suffix, so a search can stop
    cdef Table forms, lemmas, words, listed

    def __init__(
        self,
        list rules not None,
        general,
        parts,
        Table forms not None,
        Table lemmas not None,
        Table words not None,
        Table listed not None,
    ):
        self.rules, self.parts, self.by_suffix = rules, parts, [{}, {}, {}, {}]
        self.forms, self.lemmas, self.words, self.listed = forms, lemmas, words, listed
        for index, number in enumerate(general):
            case, *edit = rules[number]
            start = self.letters.size()
            for letter in edit[3]:
                self.letters.push_back(ord(letter))
            key = text_key("\t".join(edit))
            self.edits.push_back(
                Edit(number, key, any(edit[:2]), any(edit), start, self.letters.size())
            )
            for cut in range(len(edit[2]) + 1):
                self.by_suffix[case].setdefault(edit[2][cut:], [])
            self.by_suffix[case][edit[2]].append(index)

    def look_up(self, str form not None, *seeds):
        """The form's lemma with the first of these tags that has one."""
        for seed in seeds:
            lemma = self._look_up(form, seed)
            if lemma is not None:
                return lemma
        return None

    cdef str _look_up(self, str form, uint32_t seed):
        cdef int number = self.forms.get(text_key(form, seed))
        return None if number < 0 else _apply(self.rules[number], form)

    def only_listed(self, str lower not None, int word_class):
        """The lemma that a given lexicon has for the word, unless it has several or none. Those of
        the word's own class count before those of any."""
        cdef int entry, wanted, count, rule
        cdef uint32_t seed, key = text_key(lower)
        for wanted in (word_class, ANY_CLASS_BIT):
            count, rule = self.words.get(key, 0) & wanted != 0, -1
            for seed in range(<uint32_t>MAX_LISTED):
                entry = self.listed.get(text_key(lower, seed * BETWEEN_SEEDS))
                if entry < 0:
                    break
                if entry & wanted:
                    count, rule = count + 1, entry >> RULE_BITS_FROM
            if count == 1:
                return lower if rule < 0 else _apply(self.rules[rule], lower)
            if count:
                break
        return None

    def choose(
        self,
        Tables tables not None,
        str form not None,
        uint32_t pos,
        uint32_t tag,
        int word_class,
        bint opening,
        bint takes_hints,
        bint is_uninflected,
        str gold=None,
        uint32_t gold_pos=0,
    ):
        """The best lemma. With a `gold` one, learn from it, as if the treebank lacked the form
        with `gold_pos`. A word that `is_uninflected` can change only its case."""
        cdef _Contest contest = _Contest.__new__(_Contest)
        contest.linear = tables.get("rule", None, 0, N_VALUES, 1)
        contest.word_class, contest.learns = word_class, gold is not None
        for kind in range(<int>N_KINDS):
            contest.scores[kind], contest.winners[kind] = -INFINITY, -1
        if gold is not None:
            tables.require_training()
            contest.gold_key = text_key(gold)
        cdef str lower = recase(form, LOWER)
        _describe_word(form, lower, pos, tag, contest.context + <int>POS)
        self._describe_use(contest, form, lower, opening)
        cdef list hinted = self._find_hints(contest, form, lower, gold_pos) if takes_hints else []
        self._score_rules(contest, form, lower)
        self._score_hinted(contest, form, hinted)
        cdef float right = contest.scores[<int>RIGHT], wrong = contest.scores[<int>WRONG]
        cdef int best = contest.winners[<int>(RIGHT if right > wrong else WRONG)]
        if gold is not None:
            if -INFINITY < right < wrong + 1:
                contest.linear.add(contest.features[<int>RIGHT], 0, 1)
                contest.linear.add(contest.features[<int>WRONG], 0, -1)
                tables.step(tables.rate)
            tables.next_sentence()
        elif is_uninflected:
            best = contest.winners[<int>UNEDITED]
        elif len(self.words):
            best = contest.soundest()
        if best == -1:
            return form
        return hinted[-2 - best] if best < 0 else _apply(self.rules[best], form)

    cdef int _describe_use(self, _Contest contest, str form, str lower, bint opening) except -1:
        cdef str capitals = form if form != lower else form.capitalize()
        cdef int entry = self.words.get(text_key(lower), 0)
        cdef int small = entry & FREQUENCY_BITS
        cdef int large = self.words.get(text_key(capitals), 0) & FREQUENCY_BITS
        cdef int lead = max(-3, min((large - small) / 2, 3))
        contest.context[<int>USAGE] = 4 * lead + 2 * (large > 0) + (small > 0)
        contest.context[<int>FORM_ENTERED] = _entered(entry, contest.word_class)
        contest.context[<int>OPENING] = opening
        return 0

    cdef list _find_hints(self, _Contest contest, str form, str lower, uint32_t hidden_pos):
        cdef list hinted = []
        cdef uint32_t part, seed, pos = contest.context[<int>POS]
        cdef int entry, source, classes = 0
        if pos and self.forms.get(text_key(form)) >= 0:
            for part in self.parts:
                if part != pos and part != hidden_pos:
                    _hint(contest, hinted, self._look_up(form, part), WITH_OTHER_POS)
        if lower != form and self.forms.get(text_key(lower)) >= 0:
            if not pos:
                _hint(contest, hinted, self._look_up(lower, 0), IN_LOWER_CASE)
            for part in self.parts:
                source = IN_LOWER_CASE if part == pos else IN_LOWER_CASE_WITH_OTHER_POS
                _hint(contest, hinted, self._look_up(lower, part), source)
        for seed in range(<uint32_t>MAX_LISTED):
            entry = self.listed.get(text_key(lower, seed * BETWEEN_SEEDS))
            if entry < 0:
                break
            # Of a form's lemmas in one class, the first is taken to be the usual one.
            fits = entry & (contest.word_class | ANY_CLASS_BIT) & ~classes
            classes |= entry & ~<int>ANY_CLASS_BIT
            source = LISTED_WITH_POS if fits else LISTED_WITH_OTHER_POS
            if fits > ANY_CLASS_BIT:
                source |= LISTED_FOR_ONE_CLASS
            _hint(contest, hinted, _apply(self.rules[entry >> RULE_BITS_FROM], lower), source)
        if form[:1].isupper():
            hinted += [lemma.capitalize() for lemma in hinted if lemma.islower()]
        return hinted

    cdef int _score_rules(self, _Contest contest, str form, str lower) except -1:
        cdef int* context = contest.context
        cdef int index, letters, frequency
        cdef Py_ssize_t length, start, end
        cdef uint32_t key, lower_key, stem, lower_stem
        cdef const Edit* edit
        cdef str word, old_prefix, new_prefix
        # A word in lower case is covered by LOWER, and one without case by KEEP.
        cdef int case, own_case = LOWER if form.islower() else KEEP
        # A lexicon that lacks "re-surface" has "surface".
        cdef Py_ssize_t head = 0 if contest.sources else lower.rfind("-") + 1
        for case in range(4):
            word = lower if case == LOWER else recase(form, case)
            if case != own_case and word == form:
                continue
            frequency = self.words.get(text_key(word), 0) & FREQUENCY_BITS
            for length in range(min(len(word), <int>LONGEST_SUFFIX) + 1):
                end = len(word) - length
                fitting = (<dict>self.by_suffix[case]).get(word[end:])
                if fitting is None or not end:
                    break
                if _is_within_number(word, end):
                    continue
                for letters in range(3):
                    context[<int>STEM1 + letters] = _extend(0, word, end - 1 - letters, end)
                stem = _extend(0, word, 0, end)
                lower_stem = _extend(0, lower, head, len(lower) - length)
                for index in <list>fitting:
                    edit, key, lower_key = &self.edits[index], stem, lower_stem
                    if edit.has_prefix:
                        _, old_prefix, new_prefix, _, _ = self.rules[edit.rule]
                        start = len(old_prefix)
                        if start >= end or not word.startswith(old_prefix):
                            continue
                        if _is_within_number(word, start):
                            continue
                        key = lower_key = _extend(text_key(new_prefix), word, start, end)
                    context[<int>EDIT], context[<int>CASE] = edit.key, case
                    context[<int>CHANGE] = edit.changes
                    context[<int>ENDING] = self._with_suffix(context[<int>STEM3], edit)
                    key = self._with_suffix(key, edit)
                    lower_key = self._with_suffix(lower_key, edit)
                    self._score(contest, edit.rule, key, lower_key, frequency)
        return 0

    cdef int _score_hinted(self, _Contest contest, str form, list hinted) except -1:
        """Those that no general rule gives all count as one edit."""
        cdef int* context = contest.context
        cdef int index, frequency = self.words.get(text_key(form), 0) & FREQUENCY_BITS
        cdef uint32_t key, other
        cdef str lemma
        for index, lemma in enumerate(hinted):
            key = text_key(lemma)
            for other in contest.scored:
                if other == key:
                    break
            else:
                context[<int>EDIT] = context[<int>ENDING] = 0
                context[<int>STEM1] = context[<int>STEM2] = context[<int>STEM3] = 0
                context[<int>CHANGE] = 2
                if lemma.islower():
                    context[<int>CASE] = LOWER
                else:
                    context[<int>CASE] = KEEP if form.istitle() else CAPITALIZE
                self._score(contest, -2 - index, key, text_key(recase(lemma, LOWER)), frequency)
        return 0

    cdef int _score(
        self, _Contest contest, int candidate, uint32_t key, uint32_t lower_key, int form_frequency
    ) except -1:
        cdef int* context = contest.context
        cdef uint32_t pos = context[<int>POS]
        cdef int is_right = contest.learns and key == contest.gold_key
        # In training, the word's own lemma is known only through its other forms.
        cdef int forms = self.lemmas.get(key, 0) - is_right
        cdef int forms_with_pos = self.lemmas.get(key ^ pos, 0) - is_right if pos else 0
        cdef int frequency = self.words.get(key, 0) & FREQUENCY_BITS
        context[<int>KNOWN] = (forms > 0) + 2 * (forms_with_pos > 0)
        context[<int>FREQUENCY] = min(forms, 3)
        context[<int>COMMON] = min((frequency + 2) / 3, 4)
        context[<int>GAIN] = max(-3, min((frequency - form_frequency) / 2, 3))
        context[<int>ENTERED] = _entered(self.words.get(lower_key, 0), contest.word_class)
        cdef int sources = _describe_hints(contest, key, lower_key)
        cdef bint is_rare = context[<int>GAIN] < -1
        cdef Sentence unused
        cdef Features features
        contest.linear.extract(unused, context, features)
        cdef float score = contest.linear.score(features)
        if contest.enter(is_right, candidate, score) and contest.learns:
            contest.features[is_right] = features
        if not context[<int>CHANGE]:
            contest.enter(UNEDITED, candidate, score)
        elif frequency or forms or context[<int>ENTERED]:
            contest.enter(EDITED_TO_WORD, candidate, score)
            # A lexicon may put first a lemma that hardly anybody uses.
            if sources & LISTED_FOR_ONE_CLASS and not (is_rare or contest.sources & IN_LOWER_CASE):
                contest.enter(EDITED_AS_LISTED, candidate, score)
            if context[<int>ENTERED] == 2 or forms_with_pos:
                if contest.enter(EDITED_TO_LEMMA, candidate, score):
                    contest.lemma_is_entered = context[<int>ENTERED] == 2
        if contest.sources:
            contest.scored.push_back(key)
        return 0

    cdef inline uint32_t _with_suffix(self, uint32_t key, const Edit* edit) noexcept:
        cdef int at
        for at in range(edit.suffix_start, edit.suffix_end):
            key = mix(key * 31 + self.letters[at])
        return key


cdef inline bint _is_within_number(str word, Py_ssize_t cut) except -1:
    """An edit from there would change the number, as a Korean one that adds "+" would."""
    if not 0 < cut < len(word):
        return False
    return Py_UNICODE_ISDIGIT(word[cut - 1]) and Py_UNICODE_ISDIGIT(word[cut])


cdef inline int _entered(int entry, int word_class) noexcept:
    return 2 if entry & (word_class | ANY_CLASS_BIT) else entry > FREQUENCY_BITS


cdef int _hint(_Contest contest, list hinted, str lemma, int source) except -1:
    if lemma is not None:
        hinted.append(lemma)
        contest.hints.push_back(Hint(text_key(lemma), text_key(recase(lemma, LOWER)), source))
        contest.sources |= source
    return 0


cdef int _describe_hints(_Contest contest, uint32_t key, uint32_t lower_key) noexcept:
    """Also return who gives the form this lemma."""
    cdef int sources = 0, listed = 0
    cdef bint has_its_case = False
    cdef Hint hint
    for hint in contest.hints:
        if hint.lower_key == lower_key:
            sources |= hint.source
            has_its_case |= hint.key == key and hint.source & BY_TREEBANK != 0
    cdef bint has_rival = contest.sources & ~sources & IN_LOWER_CASE
    contest.context[<int>SEEN] = (sources & BY_TREEBANK) + 8 * has_its_case + 16 * has_rival
    if sources & LISTED_WITH_POS:
        listed = 3
    elif sources & LISTED_WITH_OTHER_POS:
        listed = 2
    elif contest.sources & LISTED_WITH_POS:
        listed = 1
    contest.context[<int>LISTED] = listed
    return sources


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
