"""Which strings are words: how often plain text has each, and as what a lexicon lists it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

from ..word_counts import count_words, read_whole_words
from .keys import FREQUENCY_MASK, Table, text_key

_MAX_WORDS = 120_000
# The case of a sentence's first word says nothing about that word.
_FIRST_WORD = re.compile(r"[\n.!?:][\s\"“«]+\S+|\n\S+")


def common_words(path: Path, read: Callable[[str], str]) -> dict[str, int]:
    """The commonest words of a file or folder, as they are written inside a sentence."""
    words = count_words((_FIRST_WORD.sub(" ", t) for t in read_whole_words(path)), with_parts=True)
    totals = Counter[str]()
    for word, count in words.items():
        totals[read(word)] += count
    return {word: count for word, count in totals.most_common(_MAX_WORDS) if count > 1}


def build_words(counts: dict[str, int], lemmas: Iterable[tuple[str, int]]) -> Table:
    """For each word, the logarithm of its count and the classes in which it is a lemma."""
    words = Table()
    for word, count in counts.items():
        words.set(text_key(word), min(count.bit_length() - 1, FREQUENCY_MASK))
    for lemma, classes in lemmas:
        key = text_key(lemma)
        words.set(key, words.get(key, 0) | classes)
    return words
