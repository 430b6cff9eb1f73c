"""The rule of each known form, and the lemmas that are known. Words are kept only as hashes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .decoder import Chooser, Table, text_key
from .rules import KEEP, LOWER, UPPER, Rule, find_rule, recase

# A form that was seen only with other tags keeps its lemma if it was seen this often.
_COMMON = 3
_MIN_FORMS_OF_RULE = 2
_UNTAGGED, _ANY_TAG = 0, 1


class Entry(NamedTuple):
    """`pos` and `tag` are keys of the coarse tag and of the whole one, or 0 without a tagger."""

    form: str
    pos: int
    tag: int


class Lexicon:
    """`general` indexes the rules that may be tried on unknown words."""

    def __init__(
        self,
        rules: Iterable[Sequence[Any]] = (),
        general: Iterable[int] = (),
        forms: Sequence[Any] = (),
        lemmas: Sequence[Any] = (),
    ) -> None:
        self.rules = [Rule(*rule) for rule in rules]
        self.general = list(general)
        if any(tuple(map(type, rule)) != (int, str, str, str, str) for rule in self.rules) or any(
            not KEEP <= rule.case <= UPPER for rule in self.rules
        ):
            raise ValueError("its rules are malformed")
        if not all(
            0 <= index < len(self.rules)
            for index in (*self.general, *(forms[1].tolist() if forms else ()))
        ):
            raise ValueError("its lexicon does not match its rules")
        self._numbers = {rule: index for index, rule in enumerate(self.rules)}
        self._forms, self._lemmas = Table(*forms), Table(*lemmas)
        self.chooser = Chooser((self.rules[index] for index in self.general), self._lemmas)

    @classmethod
    def count(cls, seen: Counter[tuple[Entry, str]]) -> "Lexicon":
        lexicon = cls([Rule(KEEP), Rule(LOWER)], [0, 1])
        lexicon.add(seen)
        return lexicon

    def add(self, seen: Counter[tuple[Entry, str]], only_new_forms: bool = False) -> None:
        """Take in counts of entries with their lemmas. With `only_new_forms`, a form that is known
        changes its lemma only with the very tags that it has here."""
        votes: list[dict[int, Counter[int]]] = [defaultdict(Counter) for _ in range(3)]
        rules: dict[tuple[str, str], int] = {}
        for (entry, lemma), count in seen.items():
            if (entry.form, lemma) not in rules:
                rules[entry.form, lemma] = self._number(find_rule(entry.form, lemma))
            for level, seed in zip(votes, (entry.tag, entry.pos, _UNTAGGED)):
                if seed or level is votes[-1]:
                    level[text_key(entry.form, seed)][rules[entry.form, lemma]] += count
        for level in reversed(votes):
            for key, counts in level.items():
                if not (only_new_forms and level is not votes[0] and self._forms.get(key) >= 0):
                    self._forms.set(key, counts.most_common(1)[0][0])
        for entry, _ in seen:
            key = text_key(entry.form)
            if votes[-1][key].total() >= _COMMON:
                self._forms.set(text_key(entry.form, _ANY_TAG), self._forms.get(key))
        self._count_lemmas(seen)
        uses = Counter(rules.values())
        self.general = sorted({*self.general, *(r for r in uses if uses[r] >= _MIN_FORMS_OF_RULE)})
        self.chooser = Chooser((self.rules[index] for index in self.general), self._lemmas)

    def _count_lemmas(self, seen: Iterable[tuple[Entry, str]]) -> None:
        pairs = {(text_key(lemma) ^ pos, e.form) for e, lemma in seen for pos in (0, e.pos)}
        for key, count in Counter(key for key, _ in pairs).items():
            self._lemmas.set(key, max(self._lemmas.get(key), min(count, 4)))

    def _number(self, rule: Rule) -> int:
        if rule not in self._numbers:
            self._numbers[rule] = len(self.rules)
            self.rules.append(rule)
        return self._numbers[rule]

    def look_up(self, entry: Entry) -> str | None:
        """The lemma of a known form: with these tags, in lower case, or with any tags."""
        form, pos, tag = entry
        lower = recase(form, LOWER)
        tries = [(form, tag), (form, pos), (lower, tag), (lower, pos), (form, _ANY_TAG)]
        if not tag:
            tries = [(form, _UNTAGGED), (lower, _UNTAGGED)]
        for word, index in self._forms.find_words(tries):
            rule = self.rules[index]
            cased = recase(word, rule.case)
            # Another word may have the same hash.
            if cased.startswith(rule.old_prefix) and cased.endswith(rule.old_suffix):
                return rule.apply(word)
        return None

    def __reduce__(self) -> tuple:
        return Lexicon, tuple(self.to_dict().values())

    def to_dict(self) -> dict[str, Any]:
        return {
            "rules": self.rules,
            "general": self.general,
            "forms": self._forms.to_arrays(),
            "lemmas": self._lemmas.to_arrays(),
        }
