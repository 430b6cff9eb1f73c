"""The rule of each known form, and the lemmas that are known. Words are kept only as hashes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..._core.compact import compact
from .decoder import Chooser
from .gold import NAME, Entry, Seen, tag_keys
from .keys import MAX_LISTED_LEMMAS, RULE_SHIFT, SEED_STEP, Table, recase, text_key
from .known_words import ANY_TAG, COMMON_FORM, UNTAGGED, KnownWords, word_class
from .lexicon_files import Listed
from .rules import KEEP, LOWER, UPPER, Rule, find_rule
from .vocabulary import build_words

# What was seen this often is no accident of one sentence.
_COMMON = 3
_MIN_FORMS_OF_RULE = 2
_MIN_WORDS_OF_TAG, _MAX_EDITED = 50, 0.02
# A shorter string may abbreviate many things.
_SHORTEST_TYPO = 4


class Lexicon(KnownWords):
    """general:   indexes the rules that may be tried on unknown words
    forms:     the rule of each of the treebank's forms, by its key after that of its tags
    lemmas:    how many forms each of the treebank's lemmas has
    words:     see vocabulary.py
    listed:    the rules and word classes that a given lexicon has for a form, one for each seed
    parts:     the keys of the treebank's coarse tags
    base_tags: the keys of the whole tags with which a word is its own lemma
    backs_off: whether a form takes the lemma that it has in lower case or with other tags. If not,
               the chooser weighs those lemmas against the others.
    """

    def __init__(
        self,
        rules: Iterable[Sequence[Any]] = (),
        general: Iterable[int] = (),
        forms: Sequence[Any] = (),
        lemmas: Sequence[Any] = (),
        words: Sequence[Any] = (),
        listed: Sequence[Any] = (),
        parts: Iterable[int] = (),
        base_tags: Iterable[int] = (),
        backs_off: bool = True,
    ) -> None:
        self._base_tags = set(base_tags)
        self.rules = [Rule(*rule) for rule in rules]
        self.general, self._parts, self.backs_off = list(general), list(parts), bool(backs_off)
        if any(tuple(map(type, rule)) != (int, str, str, str, str) for rule in self.rules) or any(
            not KEEP <= rule.case <= UPPER for rule in self.rules
        ):
            raise ValueError("its rules are malformed")
        self._forms, self._lemmas = Table(*forms), Table(*lemmas)
        self._words, self._listed = Table(*words), Table(*listed)
        if not (
            all(0 <= index < len(self.rules) for index in self.general)
            and self._forms.is_below(len(self.rules))
            and self._listed.is_below(len(self.rules) << RULE_SHIFT)
        ):
            raise ValueError("its lexicon does not match its rules")
        self._numbers = {rule: index for index, rule in enumerate(self.rules)}
        self._make_chooser()

    def _make_chooser(self) -> None:
        tables = self._forms, self._lemmas, self._words, self._listed
        self._chooser = Chooser(self.rules, self.general, self._parts, *tables)

    @classmethod
    def start(cls, listed: Iterable[Listed], counts: dict[str, int], backs_off: bool) -> "Lexicon":
        """One that knows the entries of a given lexicon and the words of some plain text."""
        lexicon = cls([Rule(KEEP), Rule(LOWER)], [0, 1], backs_off=backs_off)
        lemmas: dict[str, int] = defaultdict(int)
        for *spellings, pos in listed:
            form, lemma = (recase(word, LOWER) for word in spellings)
            if " " not in form + lemma and "_" not in form + lemma:
                classes = word_class(tag_keys("", pos, "")[0])
                lemmas[lemma] |= classes
                if form != lemma:
                    lexicon._list(form, lexicon._number(find_rule(form, lemma)), classes)
        lexicon._words = build_words(counts, lemmas.items())
        return lexicon

    def _list(self, form: str, rule: int, classes: int) -> None:
        for place in range(MAX_LISTED_LEMMAS):
            key = text_key(form, place * SEED_STEP)
            value = self._listed.get(key, rule << RULE_SHIFT)
            if value >> RULE_SHIFT == rule:
                return self._listed.set(key, value | classes)

    def add(self, seen: Seen, only_new_forms: bool = False) -> None:
        """Take in counts of entries with their lemmas. With `only_new_forms`, a form that is known
        changes its lemma only with the very tags that it has here."""
        votes: list[dict[int, Counter[int]]] = [defaultdict(Counter) for _ in range(3)]
        rules: dict[tuple[str, str], int] = {}
        for (entry, lemma), count in seen.items():
            if (entry.form, lemma) not in rules:
                rules[entry.form, lemma] = self._number(find_rule(entry.form, lemma))
            for level, seed in zip(votes, (entry.tag, entry.pos, UNTAGGED)):
                if seed or level is votes[-1]:
                    level[text_key(entry.form, seed)][rules[entry.form, lemma]] += count
        for level in reversed(votes):
            for key, counts in level.items():
                if not (only_new_forms and level is not votes[0] and self._forms.get(key) >= 0):
                    self._forms.set(key, counts.most_common(1)[0][0])
        for entry, _ in seen if self.backs_off else ():
            key = text_key(entry.form)
            if votes[-1][key].total() >= _COMMON:
                self._forms.set(text_key(entry.form, COMMON_FORM), self._forms.get(key))
        self._count_lemmas(seen)
        spelled = {(f.lower(), rule) for (f, _), rule in rules.items() if any(map(str.isalpha, f))}
        uses = Counter(rule for _, rule in spelled)
        self.general = sorted({*self.general, *(r for r in uses if uses[r] >= _MIN_FORMS_OF_RULE)})
        self._parts = sorted({*self._parts, *(entry.pos for entry, _ in seen)} - {0})
        self._make_chooser()

    def add_odd(self, odd: Seen) -> None:
        """Take in typos and abbreviations. One that is spelled like an ordinary word has its lemma
        only where the tagger marks it, and a name that is spelled like one keeps its form."""
        for (entry, lemma), count in reversed(odd.most_common()):
            form, lower = entry.form, recase(entry.form, LOWER)
            in_treebank = any(self._is_ordinary(word) for word in (form, lower))
            is_word = self.is_word(form) or self.is_word(lower)
            if entry.pos == NAME and (in_treebank or is_word) and not form.endswith("."):
                continue
            seeds, is_no_word = [entry.tag], len(self._words) and len(form) >= _SHORTEST_TYPO
            if not (in_treebank or is_word) and (count >= _COMMON or is_no_word):
                seeds.append(ANY_TAG)
            elif not (in_treebank or self._is_entered(lower)):
                seeds.append(entry.pos)
            elif not in_treebank and count < _COMMON and self.is_lemma(lower, entry.pos):
                # A tagger that has seen the word only here will mark it everywhere.
                continue
            for seed in seeds:
                self._forms.set(text_key(form, seed), self._number(find_rule(form, lemma)))

    def find_base_tags(self, seen: Seen) -> None:
        words = Counter(entry.tag for entry, _ in seen if entry.tag)
        edited = Counter(e.tag for e, lemma in seen if e.form.lower() != lemma.lower())
        self._base_tags = {
            tag
            for tag, count in words.items()
            if count >= _MIN_WORDS_OF_TAG and edited[tag] <= _MAX_EDITED * count
        }

    def _count_lemmas(self, seen: Iterable[tuple[Entry, str]]) -> None:
        pairs = {(text_key(lemma) ^ pos, e.form) for e, lemma in seen for pos in (0, e.pos)}
        for key, count in Counter(key for key, _ in pairs).items():
            self._lemmas.set(key, max(self._lemmas.get(key), min(count, 4)))

    def _number(self, rule: Rule) -> int:
        if rule not in self._numbers:
            self._numbers[rule] = len(self.rules)
            self.rules.append(rule)
        return self._numbers[rule]

    def __reduce__(self) -> tuple:
        return Lexicon, compact(tuple(self.to_dict().values()))

    def to_dict(self) -> dict[str, Any]:
        return {
            "rules": self.rules,
            "general": self.general,
            "forms": self._forms.to_arrays(),
            "lemmas": self._lemmas.to_arrays(),
            "words": self._words.to_arrays(),
            "listed": self._listed.to_arrays(),
            "parts": self._parts,
            "base_tags": sorted(self._base_tags),
            "backs_off": self.backs_off,
        }
