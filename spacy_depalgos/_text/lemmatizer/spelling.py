"""How a treebank writes the lemmas of marks, numbers, names and slips of the keyboard."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._docs.typography import plain_form
from .gold import NAME, Gold
from .lexicon import Lexicon

_GROUPED_DIGITS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")
_REPEATS = re.compile(r"(.)\1{2,}")
_SHORTEST, _LONGEST = 5, 20
# The binary logarithm of the count that a word needs to be taken for what a slip meant.
_COMMON = 6
_MAX_LOWERED_NAMES = 0.05
# A treebank that mends slips still overlooks some.
_MIN_MENDED, _MENDED_FOR_EACH_OTHER = 5, 2


class Spelling(NamedTuple):
    """kept_marks:     typed marks such as "--" that are their own lemma
    joins_digits:   whether the lemma of "1,000" is "1000"
    mends_slips:    whether the lemma of "peopel" and "sooo" is the word that was meant
    keeps_capitals: whether a name's lemma has the name's capital
    """

    kept_marks: Sequence[str] = ()
    joins_digits: bool = False
    mends_slips: bool = False
    keeps_capitals: bool = False

    @classmethod
    def learn(cls, gold: Gold, lexicon: Lexicon) -> "Spelling":
        kept, joined, mended = Counter[str](), 0, Counter[bool]()
        for (form, lemma), count in gold.written.items():
            if form.isascii() and plain_form(form) != form:
                kept[form] += count if lemma == form else -count
            if _GROUPED_DIGITS.fullmatch(form):
                joined += 1 if lemma == form.replace(",", "") else -1
        for entry, lemma in (*gold.seen, *gold.odd):
            if entry.pos != NAME and (word := mend_slip(lexicon, entry.form)):
                mended[lemma.lower() in (word, lexicon.look_up(entry._replace(form=word)))] += 1
        mends = mended[True] >= max(_MIN_MENDED, _MENDED_FOR_EACH_OTHER * mended[False])
        names = [lemma for e, lemma in gold.seen if e.pos == NAME and e.form.istitle()]
        keeps_capitals = sum(map(str.islower, names)) < _MAX_LOWERED_NAMES * len(names)
        return cls(sorted(+kept), joined > 0, mends, keeps_capitals)

    def of_name(self, form: str, lemma: str) -> str:
        if self.keeps_capitals and form.istitle() and lemma.islower():
            return form if lemma == form.lower() else lemma.capitalize()
        return lemma

    def of_number(self, form: str) -> str | None:
        if self.joins_digits and "," in form and _GROUPED_DIGITS.fullmatch(form):
            return form.replace(",", "")
        return None


def keeps_typography(gold: Gold) -> bool:
    """Some treebanks give a curly quote itself as its lemma, and others a straight one."""
    kept = Counter[bool]()
    for (form, lemma), count in gold.written.items():
        if not form.isascii() and plain_form(form) != form:
            kept[lemma == form] += count
    return kept[True] > kept[False]


def mend_slip(lexicon: Lexicon, form: str) -> str | None:
    """The common word that differs from a string which is none by two swapped letters or by
    repeats. Other edits would turn too many rare words into common ones."""
    if not (form.isalpha() and _SHORTEST - form.islower() <= len(form) <= _LONGEST):
        return None
    lower = form.lower()
    if any(map(lexicon.is_word, (lower, form, lower.capitalize()))):
        return None
    best = max(_variants(lower, form.islower()), key=lexicon.frequency, default="")
    return best if len(best) > 1 and lexicon.frequency(best) >= _COMMON else None


def _variants(word: str, is_lower: bool) -> Iterator[str]:
    if _REPEATS.search(word):
        yield from (_REPEATS.sub(r"\1" * times, word) for times in (1, 2))
    elif is_lower and len(word) >= _SHORTEST:
        for at in range(1, len(word) - 1):
            if word[at] == word[at + 1]:
                yield word[:at] + word[at + 1 :]
            else:
                yield word[:at] + word[at + 1] + word[at] + word[at + 2 :]
                yield word[: at + 1] + word[at:]
