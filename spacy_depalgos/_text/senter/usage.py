"""How each word is used around full stops and capitals, counted from plain text.

As in Kiss and Strunk (2006), an abbreviation is a short word that seldom stands without its full
stop, and a capital on a word that is usually in lower case marks the start of a sentence.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import IntEnum
from typing import Any
from zlib import crc32

import numpy as np
from spacy.pipeline import Sentencizer

from ..._core.counting import add_bounded
from ..._core.typography import plain_form
from ..._linear.row_cache import RowCache
from .cues import Kind

N_FACTS, STEM_FACT = 5, 1
_MIN_COUNT = 3
_LONGEST_ABBREVIATION = 6
# The share of a word's uses inside sentences that have a capital, for each case band.
_CASE_BANDS = (0.05, 0.3, 0.9)
_STARTER_BAND = 1

_WORD = re.compile(r"(?<![\w.-])[^\W\d_]+(?![\w-])")
_INSIDE_SENTENCE = re.compile(r"(?<=[\w,] )[^\W\d_]+")
_BEFORE_FULL_STOP = re.compile(r"(?<![\w.-])([^\W\d_]+)\.(?= ?(\w+|[,;:])|\W|$)")
_TERMINALS = frozenset(Sentencizer.default_punct_chars)
_MARKS = {":": Kind.COLON, ";": Kind.SEMICOLON, ",": Kind.COMMA, "、": Kind.COMMA}
_CATEGORIES = {"Ps": Kind.OPENING, "Pe": Kind.CLOSING, "Pd": Kind.BULLET, "So": Kind.BULLET}


class Stem(IntEnum):
    """What a word is before a full stop."""

    UNSEEN = 1
    ORDINARY = 2
    ABBREVIATION = 3
    LEADING = 4  # an abbreviation that something always follows, such as a title
    NUMBERING = 5  # usually followed by a number
    INITIAL = 6
    DOTTED = 7  # has full stops inside it
    NUMBER = 8
    MARK = 9


class Usage:
    """`keys` are sorted hashes of words. A code is 8 times the `Stem`, plus the case band."""

    def __init__(self, keys: np.ndarray, codes: np.ndarray) -> None:
        if (keys.dtype, codes.dtype, keys.ndim) != (np.uint32, np.uint8, 1) or len(keys) != len(
            codes
        ):
            raise ValueError("its table of abbreviations is malformed")
        self.keys, self.codes = keys, codes
        self._code_of = dict(zip(keys.tolist(), codes.tolist()))
        self._rows = RowCache(N_FACTS)

    @classmethod
    def count(cls, texts: Iterable[str]) -> "Usage":
        words, inside, stops = Counter[str](), Counter[str](), Counter[tuple[str, str]]()
        for text in texts:
            text = unicodedata.normalize("NFC", " ".join(text.split()))
            for counter, pattern in (
                (words, _WORD),
                (inside, _INSIDE_SENTENCE),
                (stops, _BEFORE_FULL_STOP),
            ):
                add_bounded(counter, pattern.findall(text))
        bands = _case_bands(inside)
        followers: dict[str, Counter[str]] = defaultdict(Counter)
        for (word, following), count in stops.items():
            followers[word][_role(following, bands)] += count
        codes = Counter({_key(word): band for word, band in bands.items()})
        for word, count in words.items():
            if count >= _MIN_COUNT:
                stem = _classify(word, count, followers.get(word, Counter()))
                codes[_key(word)] = 8 * stem + codes[_key(word)] % 8
        table = np.array(sorted(codes.items()), dtype=np.uint32).reshape(-1, 2)
        return cls(table[:, 0].copy(), table[:, 1].astype(np.uint8))

    def facts(self, keys: np.ndarray, strings: Any) -> np.ndarray:
        """A row for each of the words `strings[key]`, as cues.pyx reads it."""
        keys = np.ascontiguousarray(keys)
        return self._rows.matrix(keys, lambda word: self.describe(strings[int(keys[word])]))

    def describe(self, form: str) -> Any:
        word = plain_form(form)
        is_dotted = word[-1] == "." and word[-2:-1].isalnum()
        stem = word[:-1] if is_dotted else word
        key, kind = _key(stem.lower()), _kind(stem) + Kind.DOTTED * is_dotted
        return kind, self._stem(stem), self._code_of.get(key, 0) % 8, key, len(word)

    def _stem(self, word: str) -> int:
        if not word[-1].isalpha():
            return Stem.NUMBER if word[-1].isdigit() else Stem.MARK
        if len(word) == 1 and word.isupper():
            return Stem.INITIAL
        if "." in word and max(map(len, word.split("."))) <= 2:
            return Stem.DOTTED
        stem = self._code_of.get(_key(word), 0) // 8
        return stem or self._code_of.get(_key(word.swapcase()[0] + word[1:]), 0) // 8 or Stem.UNSEEN

    def to_dict(self) -> dict[str, Any]:
        return {"keys": self.keys, "codes": self.codes}


def starts_sentences(facts: Any) -> bool:
    """Whether the word has a capital that it seldom has inside a sentence."""
    return facts[0] in (Kind.CAPITAL, Kind.ALL_CAPITALS) and facts[2] == _STARTER_BAND


def _key(word: str) -> int:
    return crc32(word.encode("utf-8", "surrogatepass"))


def _case_bands(inside: Counter[str]) -> dict[str, int]:
    totals, capitals = Counter[str](), Counter[str]()
    for word, count in inside.items():
        totals[word.lower()] += count
        capitals[word.lower()] += count * word[0].isupper()
    return {
        word: 1 + sum(capitals[word] >= share * total for share in _CASE_BANDS)
        for word, total in totals.items()
        if total >= _MIN_COUNT
    }


def _role(following: str, bands: dict[str, int]) -> str:
    if not following or following[0].isdigit():
        return "number" if following else "nothing"
    if not following[0].isupper():
        return "going on"
    return "starter" if bands.get(following.lower()) == _STARTER_BAND else "name"


def _classify(word: str, count: int, followers: Counter[str]) -> Stem:
    stops = followers.total()
    followed = stops - followers["nothing"]
    if len(word) > _LONGEST_ABBREVIATION or followed < _MIN_COUNT:
        return Stem.ORDINARY
    if followers["number"] > followed / 2:
        return Stem.NUMBERING
    if stops < count / 2 or followers["starter"] > followed / 2:
        return Stem.ORDINARY
    return Stem.LEADING if 10 * followers["starter"] < followers["name"] else Stem.ABBREVIATION


def _kind(word: str) -> int:
    first = word[0]
    if first.isdigit():
        return Kind.NUMBER
    if first.isalpha():
        if first.isupper():
            return Kind.ALL_CAPITALS if word.isupper() and len(word) > 1 else Kind.CAPITAL
        return Kind.LOWER if first.islower() else Kind.CASELESS
    if not word.strip("."):
        return Kind.FULL_STOP if word == "." else Kind.ELLIPSIS
    if _TERMINALS.issuperset(word):
        return Kind.TERMINAL
    if not word.strip("'\""):
        return Kind.QUOTE
    if len(word) > 1:
        return Kind.OTHER
    if word in "*+·" or "BULLET" in unicodedata.name(word, ""):
        return Kind.BULLET
    return _MARKS.get(word) or _CATEGORIES.get(unicodedata.category(word), Kind.OTHER)
