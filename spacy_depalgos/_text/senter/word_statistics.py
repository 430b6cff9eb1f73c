"""Where each word likes to stand: first or last in a sentence or a name, and with which tag.

Saved weights depend on these numbers.
"""

import math
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from spacy.tokens import Doc, Token

from .looks import ending_of, syllables_of

_MIN_COUNT, _MIN_NAMES, _MIN_TAGGED = 5, 2, 3
_NAME_BANDS = (0.2, 0.55)
_RARE = 10  # Only rarer words than this say what an unknown word's ending means.
_FINITE, _FINITE_SHARE = 128, 0.2


class WordStatistics(NamedTuple):
    """Each maps words in lower case to a byte, in which 0 means unknown."""

    opener: Mapping[str, int]
    closer: Mapping[str, int]
    name: Mapping[str, int]
    tag: Mapping[str, int]


def share_bands(some: Counter[str], totals: Counter[str]) -> dict[str, int]:
    """The share of each word's uses that `some` counts, on a scale of logarithms."""
    return {
        word: 1 + min(round(-1.2 * math.log(min(1, (some[word] + 0.3) / (total + 5)))), 10)
        for word, total in totals.items()
        if total >= _MIN_COUNT
    }


def name_bands(runs: Counter[str], capitals: Counter[str]) -> dict[str, int]:
    """How often another capital follows and precedes, which tells first names from last ones."""
    followed, preceded = Counter[str](), Counter[str]()
    for run, count in runs.items():
        words = run.lower().split()
        for first, second in zip(words, words[1:]):
            followed[first] += count
            preceded[second] += count

    def band(count: int, total: int) -> int:
        return bisect(_NAME_BANDS, (count + 0.3) / (total + 1))

    return {
        word: 1 + band(preceded[word], total) + 3 * band(followed[word], total)
        for word, total in capitals.items()
        if total >= _MIN_NAMES
    }


def with_syllables(counts: Counter[str]) -> Counter[str]:
    endings = Counter[str]()
    for word, count in counts.items():
        for ending in syllables_of(word):
            endings[ending] += count
    return counts + endings


def likely_tags(docs: Iterable[Doc]) -> dict[str, int]:
    """A number for the commonest tag of each word and ending, plus 128 if it is often a verb."""
    uses: dict[str, Counter[tuple[str, bool]]] = defaultdict(Counter)
    for doc in docs:
        for token in doc:
            if tag := token.pos_ or token.tag_:
                uses[token.lower_][tag, _is_finite(token)] += 1
    for word, tags in list(uses.items()):
        if tags.total() < _RARE:
            for ending in (ending_of(word), *syllables_of(word)):
                uses[ending].update(tags.keys())
    numbers: dict[tuple[str, bool], int] = {}
    likely = {}
    for word, tags in uses.items():
        if (total := tags.total()) >= _MIN_TAGGED:
            number = numbers.setdefault(tags.most_common(1)[0][0], len(numbers))
            finite = sum(count for (_, is_finite), count in tags.items() if is_finite)
            likely[word] = 1 + number % (_FINITE - 1) + _FINITE * (finite > _FINITE_SHARE * total)
    return likely


def _is_finite(token: Token) -> bool:
    return token.pos_ in ("VERB", "AUX") and token.morph.get("VerbForm", None) in ([], ["Fin"])
