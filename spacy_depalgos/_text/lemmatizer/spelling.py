"""How a treebank writes the lemmas of marks, numbers, names and slips of the keyboard."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..._docs.typography import plain_form
from .gold import NAME, NOUN, Gold
from .lexicon import Lexicon
from .slips import mend_slip

_GROUPED_DIGITS = re.compile(r"\d{1,3}(,\d{3})+(\.\d+)?")
_LONE_CONSONANT, _MIN_PARTED_SHARE = re.compile(r"\+[ㄱ-ㅎ]"), 0.01
_SYLLABLES, _FINALS, _BEFORE_FINALS = range(0xAC00, 0xD7A4), 28, 0x11A7
_LOOSE_FINAL = re.compile("(\\+?)([\u11a8-\u11c2])")
_MAX_LOWERED_NAMES, _MIN_COMPOUND_SHARE = 0.05, 0.1
# A treebank that mends slips still overlooks some.
_MIN_MENDED, _MENDED_FOR_EACH_OTHER = 5, 2
_MIN_LISTED, _AGREEMENT = 200, 0.95


class Spelling(NamedTuple):
    """kept_marks:     typed marks such as "--" that are their own lemma
    joins_digits:   whether the lemma of "1,000" is "1000"
    mends_slips:    whether the lemma of "peopel" and "sooo" is the word that was meant
    keeps_capitals: whether a name's lemma has the name's capital
    splits_syllables: whether a lemma may part a Korean syllable from its final consonant
    joins_nouns:    whether nouns are often written together, and then inflect as the last one
    as_listed:      the keys of the parts of speech whose lemmas are those of the given lexicon
    """

    kept_marks: Sequence[str] = ()
    joins_digits: bool = False
    mends_slips: bool = False
    keeps_capitals: bool = False
    splits_syllables: bool = False
    joins_nouns: bool = False
    as_listed: Sequence[int] = ()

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
                mended[lemma.lower() in (word, lexicon.look_up(word, *entry[1:]))] += 1
        mends = mended[True] >= max(_MIN_MENDED, _MENDED_FOR_EACH_OTHER * mended[False])
        names = [lemma for e, lemma in gold.seen if e.pos == NAME and e.form.istitle()]
        keeps_capitals = sum(map(str.islower, names)) < _MAX_LOWERED_NAMES * len(names)
        nouns = {entry.form for entry, _ in gold.seen if entry.pos == NOUN}
        compounds = sum(lexicon.last_part(noun) > 0 for noun in nouns)
        splits, joins = splits_syllables(gold), compounds > _MIN_COMPOUND_SHARE * len(nouns)
        conventions = splits, joins and not splits, _agreeing_parts(gold, lexicon)
        return cls(sorted(+kept), joined > 0, mends, keeps_capitals, *conventions)

    def of_name(self, form: str, lemma: str) -> str:
        if self.keeps_capitals and form.istitle() and lemma.islower():
            return form if lemma == form.lower() else lemma.capitalize()
        return lemma

    def of_number(self, form: str) -> str | None:
        if self.joins_digits and _GROUPED_DIGITS.fullmatch(form):
            return form.replace(",", "")
        return None


def _agreeing_parts(gold: Gold, lexicon: Lexicon) -> list[int]:
    listed, right = Counter[int](), Counter[int]()
    for form, pos, lemma in {(entry.form, entry.pos, lemma) for entry, lemma in gold.seen}:
        if pos and (found := lexicon.only_listed(form, pos)):
            listed[pos] += 1
            right[pos] += found == lemma
    return sorted(pos for pos, n in listed.items() if _MIN_LISTED <= right[pos] >= _AGREEMENT * n)


def splits_syllables(gold: Gold) -> bool:
    parted = sum(bool(_LONE_CONSONANT.search(lemma)) for _, lemma in gold.written)
    return parted > _MIN_PARTED_SHARE * len(gold.written)


@cache
def final_consonants() -> dict[str, str]:
    """Return each Korean syllable that has one, as an open syllable and that consonant. An edit
    can then take the consonant off any stem. Composing joins them again."""
    closed = (code for code in _SYLLABLES if (code - _SYLLABLES.start) % _FINALS)
    finals = ((code, (code - _SYLLABLES.start) % _FINALS) for code in closed)
    return {chr(code): chr(code - final) + chr(_BEFORE_FINALS + final) for code, final in finals}


def without_loose_finals(lemma: str) -> str:
    """For a lemma in NFC, in which a final consonant has found no open syllable. At the start of a
    morpheme it is written as a letter, and after a closed syllable it is one too many."""

    def mend(match: re.Match[str]) -> str:
        letter = unicodedata.lookup(unicodedata.name(match[2]).replace("JONGSEONG", "LETTER"))
        return f"+{letter}" if match[1] else ""

    return _LOOSE_FINAL.sub(mend, lemma)


def keeps_typography(gold: Gold) -> bool:
    """Some treebanks give a curly quote itself as its lemma, and others a straight one."""
    kept = Counter[bool]()
    for (form, lemma), count in gold.written.items():
        if not form.isascii() and plain_form(form) != form:
            kept[lemma == form] += count
    return kept[True] > kept[False]
