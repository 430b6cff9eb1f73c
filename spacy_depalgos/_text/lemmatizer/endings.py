"""Lemmas that nearly all end alike, as infinitives do in many languages.

A small treebank has no rule for "kommst". But plain text shows that many of its verbs in "en" also
have a form in "st", and it has "kommen".
"""

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .gold import NAME, Entry, Seen, tag_keys
from .lexicon import Lexicon

_MIN_LEMMAS, _MIN_EDITED = 100, 0.5
_MOST_ENDINGS, _MIN_COVERED, _MIN_ENDING_SHARE = 5, 0.85, 0.015
# A suffix inflects an ending if plain text has it on so many of the lemmas with that ending.
_MIN_STEMS, _MIN_STEM_SHARE, _MIN_VOWEL_CHANGES = 4, 0.03, 2
_LONGEST_SUFFIX, _SHORTEST_STEM = 7, 2
_LAST_VOWELS = re.compile(r"([aeiouyà-æè-ïò-öø-ü]{1,3})([^aeiouyà-æè-ïò-öø-ü]{1,5})$")
# What speaks for a candidate, in bits.
_KNOWN, _OTHER_VOWEL, _FOR_EACH_BIT_OF_COUNT = 3, -6, 0.5
# Auxiliaries are too few to show their endings, which are those of verbs.
_VERB, _AUXILIARY = (tag_keys("", pos, "")[0] for pos in ("VERB", "AUX"))


class Inflection(NamedTuple):
    """Of one part of speech."""

    endings: Sequence[str]  # the last two letters of its lemmas
    suffixes: dict[str, dict[str, float]]  # for each, the endings that it replaces, and how often
    vowels: dict[str, list[str]]  # for the last vowel of a form's stem, those of its lemma


class Endings:
    def __init__(self, parts: Iterable[tuple[int, Sequence]] = ()) -> None:
        self._parts = {
            pos: Inflection(
                list(map(str, endings)),
                {old: {str(new): float(n) for new, n in suffixes[old].items()} for old in suffixes},
                {old: list(map(str, others)) for old, others in vowels.items()},
            )
            for pos, (endings, suffixes, vowels) in parts
        }

    @classmethod
    def count(cls, seen: Seen, words: Iterable[str]) -> "Endings":
        """`words` are those of plain text."""
        pairs: dict[int, set[tuple[str, str]]] = defaultdict(set)
        for entry, lemma in seen:
            if entry.pos not in (0, NAME) and lemma.isalpha() and lemma.islower():
                pairs[entry.pos].add((entry.form.lower(), lemma))
        parts, ordered = [], sorted(words)
        for pos, some in pairs.items():
            lemmas = sorted({lemma for _, lemma in some})
            endings = _common((lemma[-2:] for lemma in lemmas), _MOST_ENDINGS)
            covered = [lemma for lemma in lemmas if lemma[-2:] in endings]
            is_edited = sum(form != lemma for form, lemma in some) >= _MIN_EDITED * len(some)
            if is_edited and len(covered) >= max(_MIN_LEMMAS, _MIN_COVERED * len(lemmas)):
                suffixes = _find_suffixes(covered, ordered)
                parts.append((pos, (endings, suffixes, _find_vowels(some, suffixes))))
        return cls(parts)

    def mend(self, lexicon: Lexicon, form: str, pos: int, lemma: str) -> str:
        """The guessed `lemma` if it is sound, or else the likeliest word that the form suits."""
        kin = (_VERB, _AUXILIARY) if pos in (_VERB, _AUXILIARY) else (pos,)
        if (part := self._parts.get(kin[0])) is None:
            return lemma

        def is_lemma(word: str) -> bool:
            return any(lexicon.is_lemma(word, key) for key in kin)

        if lemma[-2:] in part.endings:
            # Only where the text has the form does it count that it lacks the lemma.
            if lexicon.frequency(lemma) or is_lemma(lemma) or not lexicon.frequency(form.lower()):
                return lemma
        else:
            # The guess may be another form, as "puede" is for "puedes".
            for further in filter(None, (lexicon.look_up(Entry(lemma, key, key)) for key in kin)):
                if further[-2:] in part.endings:
                    return further
            if is_lemma(lemma):
                return lemma
        scored = []
        for word, score, is_plain in _candidates(part, form.lower()):
            bits, is_known = lexicon.frequency(word), is_lemma(word)
            if is_known or (bits and is_plain):
                scored.append((score + _KNOWN * is_known + _FOR_EACH_BIT_OF_COUNT * bits, word))
        return max(scored)[1] if scored else lemma

    def to_list(self) -> list[tuple[int, Inflection]]:
        return list(self._parts.items())


def _cuts(form: str) -> Iterator[tuple[str, str]]:
    first = max(len(form) - _LONGEST_SUFFIX, _SHORTEST_STEM)
    return ((form[:at], form[at:]) for at in range(first, len(form) + 1))


def _candidates(part: Inflection, form: str) -> Iterator[tuple[str, float, bool]]:
    """Each with its score, and whether it only replaces a suffix."""
    for stem, suffix in _cuts(form):
        if not (endings := part.suffixes.get(suffix)):
            continue
        for ending, score in endings.items():
            yield stem + ending, score, bool(suffix)
        if match := _LAST_VOWELS.search(stem):
            for vowel in part.vowels.get(match[1], ()):
                for ending, score in endings.items():
                    yield _with_vowel(match, vowel) + ending, score + _OTHER_VOWEL, False


def _with_vowel(stem: re.Match[str], vowel: str) -> str:
    return stem.string[: stem.start()] + vowel + stem[2]


def _common(texts: Iterable[str], most: int) -> list[str]:
    counts = Counter(texts)
    return [text for text, n in counts.most_common(most) if n >= _MIN_ENDING_SHARE * counts.total()]


def _find_suffixes(lemmas: list[str], words: list[str]) -> dict[str, dict[str, float]]:
    """With the logarithm of the share of lemmas that have it. Very short stems fit by chance."""
    stems, found = Counter[str](), Counter[tuple[str, str]]()
    for lemma in lemmas:
        for length in (2, 3):
            stem, ending = lemma[:-length], lemma[-length:]
            if len(stem) > _SHORTEST_STEM:
                stems[ending] += 1
                forms = words[bisect_left(words, stem) : bisect_left(words, f"{stem}\U0010ffff")]
                found.update((form[len(stem) :], ending) for form in forms)
    suffixes: dict[str, dict[str, float]] = defaultdict(dict)
    for (suffix, ending), count in found.items():
        is_new = len(ending) == 2 or suffix[:1] != ending[0]
        if is_new and count >= max(_MIN_STEMS, _MIN_STEM_SHARE * stems[ending]):
            suffixes[suffix][ending] = math.log2(count / stems[ending])
    return suffixes


def _find_vowels(
    pairs: set[tuple[str, str]], suffixes: dict[str, dict[str, float]]
) -> dict[str, list[str]]:
    lemmas = defaultdict(set)
    for form, lemma in pairs:
        if not (own := _LAST_VOWELS.search(lemma[:-2])):
            continue
        for stem, suffix in _cuts(form):
            other = lemma[-2:] in suffixes.get(suffix, ()) and _LAST_VOWELS.search(stem)
            if other and other[1] != own[1] and _with_vowel(other, own[1]) == lemma[:-2]:
                lemmas[other[1], own[1]].add(lemma)
    vowels = defaultdict(list)
    for (old, new), some in sorted(lemmas.items()):
        if len(some) >= _MIN_VOWEL_CHANGES:
            vowels[old].append(new)
    return vowels
