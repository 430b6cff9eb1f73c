"""Finds a word's lemma in the lexicon's tables, or by scoring the rules that fit it.

Saved models depend on the hashes here.
"""

cimport cython
from cpython.unicode cimport Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from ..._docs.arrays cimport Sentence, extend
from ..._linear.tables cimport prefetch
from .keys cimport (
    ANY_CLASS_BIT,
    BETWEEN_SEEDS,
    CAPITALIZE,
    FREQUENCY_BITS,
    KEEP,
    LOWER,
    MAX_LISTED,
    RULE_BITS_FROM,
    apply_rule,
    part_key,
    recase,
    text_key,
)

VALUES = (
    "edit", "case", "known", "frequency", "stem1", "stem2", "stem3", "ending",
    "pos", "tag", "shape", "first", "length", "prefix2", "suffix4", "suffix5",
    "change", "common", "gain", "entered", "listed", "seen", "form_entered", "usage", "opening",
)

cdef enum:
    LONGEST_SUFFIX = 12

# Who gives a form a lemma: the treebank, in lower case or with another POS; or a given lexicon.
cdef enum:
    IN_LOWER_CASE = 1
    WITH_OTHER_POS = 2
    IN_LOWER_CASE_WITH_OTHER_POS = 4
    BY_TREEBANK = 7
    LISTED_WITH_OTHER_POS = 8
    LISTED_WITH_POS = 16  # or by a lexicon that has none
    LISTED_FOR_ONE_CLASS = 32


@cython.final
cdef class _Contest:
    """The candidates for one word's lemma."""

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


@cython.final
cdef class Chooser:
    """Scores the `general` rules that fit a word, and the lemmas that the tables hint at.
    lexicon.py says what the tables hold."""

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
        self.rules, self.parts = rules, parts
        self.forms, self.lemmas, self.words, self.listed = forms, lemmas, words, listed
        self.edits_of_node.resize(4)
        for number in general:
            self._add_edit(number)

    cdef int _add_edit(self, int number) except -1:
        case, *texts = self.rules[number]
        old_prefix, new_prefix, old_suffix, new_suffix = texts
        bounds = [self.letters.size()]
        for text in old_prefix, new_prefix, new_suffix:
            for letter in text:
                self.letters.push_back(ord(letter))
            bounds.append(self.letters.size())
        cdef int node = case
        cdef uint64_t step
        for letter in reversed(old_suffix):
            step = _step(node, ord(letter))
            node = self.steps.get(step, self.edits_of_node.size())
            if node == <int>self.edits_of_node.size():
                self.steps.set(step, node)
                self.edits_of_node.resize(node + 1)
        self.edits_of_node[node].push_back(self.edits.size())
        key = text_key("\t".join(texts))
        self.edits.push_back(
            Edit(number, key, any(texts), bounds[0], bounds[1], bounds[2], bounds[3])
        )
        return 0

    cdef str look_up(self, str form, uint32_t seed):
        cdef int number = self.forms.get(text_key(form, seed))
        return None if number < 0 else apply_rule(self.rules[number], form)

    cdef str only_listed(self, str lower, int word_class):
        """The lemma that a given lexicon has for the word, unless it has several or none. Those of
        the word's own class count before those of any."""
        cdef int entry, wanted, count, rule
        cdef uint32_t seed, key = text_key(lower)
        for wanted in (word_class, ANY_CLASS_BIT):
            count, rule = self.words.values.get(key, 0) & wanted != 0, -1
            for seed in range(<uint32_t>MAX_LISTED):
                entry = self.listed.get(text_key(lower, seed * BETWEEN_SEEDS))
                if entry < 0:
                    break
                if entry & wanted:
                    count, rule = count + 1, entry >> RULE_BITS_FROM
            if count == 1:
                return lower if rule < 0 else apply_rule(self.rules[rule], lower)
            if count:
                break
        return None

    cdef str choose(
        self,
        Tables tables,
        str form,
        uint32_t pos,
        uint32_t tag,
        int word_class,
        bint opening,
        bint takes_hints,
        bint is_uninflected,
        str gold,
        uint32_t gold_pos,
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
        self._fit_rules(contest, form, lower)
        self._fit_hinted(contest, form, hinted)
        for index in range(contest.candidates.size()):
            self._score(contest, contest.candidates[index])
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
        elif self.words.values.size():
            best = contest.soundest()
        if best == -1:
            return form
        return hinted[-2 - best] if best < 0 else apply_rule(self.rules[best], form)

    cdef int _describe_use(self, _Contest contest, str form, str lower, bint opening) except -1:
        cdef str capitals = form if form != lower else form.capitalize()
        cdef int entry = self.words.values.get(text_key(lower), 0)
        cdef int small = entry & FREQUENCY_BITS
        cdef int large = self.words.values.get(text_key(capitals), 0) & FREQUENCY_BITS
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
                    _hint(contest, hinted, self.look_up(form, part), WITH_OTHER_POS)
        if lower != form and self.forms.get(text_key(lower)) >= 0:
            if not pos:
                _hint(contest, hinted, self.look_up(lower, 0), IN_LOWER_CASE)
            for part in self.parts:
                source = IN_LOWER_CASE if part == pos else IN_LOWER_CASE_WITH_OTHER_POS
                _hint(contest, hinted, self.look_up(lower, part), source)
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
            _hint(contest, hinted, apply_rule(self.rules[entry >> RULE_BITS_FROM], lower), source)
        if form[:1].isupper():
            hinted += [lemma.capitalize() for lemma in hinted if lemma.islower()]
        return hinted

    cdef int _fit_rules(self, _Contest contest, str form, str lower) except -1:
        cdef Candidate candidate
        cdef int index, letters, node
        cdef Py_ssize_t length, end
        cdef uint32_t key, lower_key, stem, lower_stem
        cdef const Edit* edit
        cdef str word
        # A word in lower case is covered by LOWER, and one without case by KEEP.
        cdef int case, own_case = LOWER if form.islower() else KEEP
        # A lexicon that lacks "re-surface" has "surface".
        cdef Py_ssize_t head = 0 if contest.sources else lower.rfind("-") + 1
        for case in range(4):
            word = lower if case == LOWER else recase(form, case)
            if case != own_case and word == form:
                continue
            candidate.case, candidate.form_frequency, node = case, -1, case
            for length in range(min(len(word), <int>LONGEST_SUFFIX + 1)):
                end = len(word) - length
                if length:
                    node = self.steps.get(_step(node, word[end]), -1)
                if node < 0:
                    break
                if self.edits_of_node[node].empty() or _is_within_number(word, end):
                    continue
                if candidate.form_frequency < 0:
                    candidate.form_frequency = self.words.get(text_key(word), 0) & FREQUENCY_BITS
                for letters in range(3):
                    candidate.stems[letters] = part_key(0, word, end - 1 - letters, end)
                stem = part_key(0, word, 0, end)
                lower_stem = part_key(0, lower, head, len(lower) - length)
                for index in self.edits_of_node[node]:
                    edit, key, lower_key = &self.edits[index], stem, lower_stem
                    if edit.old_prefix < edit.new_suffix:
                        if not self._fits_prefix(edit, word, end):
                            continue
                        key = self._extend(0, edit.new_prefix, edit.new_suffix)
                        key = part_key(key, word, edit.new_prefix - edit.old_prefix, end)
                        lower_key = key
                    candidate.number, candidate.edit = edit.rule, edit.key
                    candidate.change = edit.changes
                    candidate.ending = self._extend(candidate.stems[2], edit.new_suffix, edit.end)
                    candidate.key = self._extend(key, edit.new_suffix, edit.end)
                    candidate.lower_key = self._extend(lower_key, edit.new_suffix, edit.end)
                    self._enter(contest, candidate)
        return 0

    cdef bint _fits_prefix(self, const Edit* edit, str word, Py_ssize_t end) except -1:
        cdef Py_ssize_t at, size = edit.new_prefix - edit.old_prefix
        if size >= end:
            return False
        for at in range(size):
            if <uint32_t>word[at] != self.letters[edit.old_prefix + at]:
                return False
        return not _is_within_number(word, size)

    cdef int _fit_hinted(self, _Contest contest, str form, list hinted) except -1:
        """Those that no general rule gives all count as one edit."""
        cdef Candidate candidate
        cdef size_t other
        cdef int index
        cdef str lemma
        candidate.edit = candidate.ending = 0
        candidate.stems[:], candidate.change = [0, 0, 0], 2
        for index, lemma in enumerate(hinted):
            candidate.number, candidate.key = -2 - index, text_key(lemma)
            for other in range(contest.candidates.size()):
                if contest.candidates[other].key == candidate.key:
                    break
            else:
                candidate.lower_key = text_key(recase(lemma, LOWER))
                candidate.form_frequency = self.words.values.get(text_key(form), 0) & FREQUENCY_BITS
                if lemma.islower():
                    candidate.case = LOWER
                else:
                    candidate.case = KEEP if form.istitle() else CAPITALIZE
                self._enter(contest, candidate)
        return 0

    cdef int _enter(self, _Contest contest, Candidate& candidate) except -1:
        """The tables are far larger than the cache, so what `_score` reads is sent for now."""
        prefetch(self.lemmas.values.address_of(candidate.key))
        prefetch(self.lemmas.values.address_of(candidate.key ^ contest.context[<int>POS]))
        prefetch(self.words.values.address_of(candidate.key))
        prefetch(self.words.values.address_of(candidate.lower_key))
        contest.candidates.push_back(candidate)
        return 0

    cdef int _score(self, _Contest contest, const Candidate& own) except -1:
        cdef int* context = contest.context
        cdef int letters, candidate = own.number, form_frequency = own.form_frequency
        cdef uint32_t key = own.key, lower_key = own.lower_key, pos = context[<int>POS]
        context[<int>EDIT], context[<int>CASE] = own.edit, own.case
        context[<int>CHANGE], context[<int>ENDING] = own.change, own.ending
        for letters in range(3):
            context[<int>STEM1 + letters] = own.stems[letters]
        cdef int is_right = contest.learns and key == contest.gold_key
        # In training, the word's own lemma is known only through its other forms.
        cdef int forms = self.lemmas.values.get(key, 0) - is_right
        cdef int forms_with_pos = self.lemmas.values.get(key ^ pos, 0) - is_right if pos else 0
        cdef int frequency = self.words.values.get(key, 0) & FREQUENCY_BITS
        context[<int>KNOWN] = (forms > 0) + 2 * (forms_with_pos > 0)
        context[<int>FREQUENCY] = min(forms, 3)
        context[<int>COMMON] = min((frequency + 2) / 3, 4)
        context[<int>GAIN] = max(-3, min((frequency - form_frequency) / 2, 3))
        context[<int>ENTERED] = _entered(self.words.values.get(lower_key, 0), contest.word_class)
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
        return 0

    cdef inline uint32_t _extend(self, uint32_t key, int start, int end) noexcept:
        cdef int at
        for at in range(start, end):
            key = extend(key, self.letters[at])
        return key


cdef inline uint64_t _step(int node, uint32_t letter) noexcept:
    return <uint64_t>node << 32 | letter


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
    values[3], values[4] = part_key(0, form, 0, min(len(form), 1)), min(length, 10)
    values[5] = part_key(0, lower, 0, min(length, 2))
    values[6] = part_key(0, lower, length - 4, length)
    values[7] = part_key(0, lower, length - 5, length)
    return 0
