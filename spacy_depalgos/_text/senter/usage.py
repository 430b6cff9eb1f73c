"""How each word is used around full stops and capitals, counted from plain text.

As in Kiss and Strunk (2006), an abbreviation is a short word that seldom stands without its full
stop, and a capital on a word that is usually in lower case marks the start of a sentence.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from ..._core.compact import compact
from ..._core.counting import add_bounded
from ..._docs.typography import composed
from ..._linear.row_cache import RowCache
from ..word_counts import in_lower_case
from .cues import Kind
from .looks import TERMINALS, Stem, WordTable, other_case, word_key
from .word_statistics import (
    WordStatistics,
    likely_tags,
    name_bands,
    share_bands,
    with_syllables,
)

N_FACTS, STEM_FACT = 7, 1
_MIN_COUNT = 3
_LONGEST_ABBREVIATION = 6
# The share of a word's uses inside sentences that have a capital, for each case band.
_CASE_BANDS = (0.05, 0.3, 0.9)
_STARTER_BAND = 1
# A word that goes on after its full stop in this share of its uses is at times an abbreviation.
_CLIPPED_SHARE = 0.04

_WORD = re.compile(r"(?<![\w.-])[^\W\d_]+(?![\w-])")
_INSIDE_SENTENCE = re.compile(r"(?<=[\w,] )[^\W\d_]+")
# A word, its mark and what follows. A full stop between letters, as in an address, is no ending.
_BEFORE_ENDING = re.compile(
    rf"(?<![\w.-])([^\W\d_]+)(\.(?![^\W\d])|[{''.join(sorted(TERMINALS - {'.'}))}])"
    r"(?= ?(\n?\w+|[,;:])|\W|$)"
)
_CAPITAL = f"[{''.join(filter(str.isupper, map(chr, range(0x2000))))}]"
_NAME = re.compile(rf" (?<=[\w,] ){_CAPITAL}\w*(?: {_CAPITAL}\w*)+")

_SHORTENED = (Stem.ABBREVIATION, Stem.LEADING, Stem.NUMBERING)


class Usage:
    """`keys` are sorted hashes of words. A code is 8 times the `Stem`, plus the case band.

    `statistics` has a row for each field of `WordStatistics`. Models of format 2 lack it.
    """

    def __init__(self, keys: np.ndarray, codes: np.ndarray, statistics: np.ndarray | None = None):
        shape = (len(WordStatistics._fields), codes.size)
        columns = np.zeros(shape, np.uint8) if statistics is None else statistics
        if (keys.dtype, codes.dtype, columns.dtype) != (np.uint32, np.uint8, np.uint8) or not (
            columns.shape == shape and keys.shape == codes.shape == shape[1:]
        ):
            raise ValueError("its table of abbreviations is malformed")
        self.keys, self.codes, self.statistics = keys, codes, statistics
        packed = np.ascontiguousarray(columns.T).view("<u4").ravel()
        self.describe = WordTable(keys, codes, packed, statistics is not None).describe
        self._rows = RowCache(N_FACTS)

    def __reduce__(self) -> tuple:
        return Usage, compact((self.keys, self.codes, self.statistics))

    @classmethod
    def count(cls, texts: Iterable[str], tagged: Iterable[Doc] = ()) -> "Usage":
        words, inside, names = Counter[str](), Counter[str](), Counter[str]()
        endings = Counter[tuple[str, str, str]]()
        for text in texts:
            lines = (" ".join(line.split()) for line in text.splitlines())
            text = composed("\n".join(filter(None, lines)))
            for counter, pattern in (
                (words, _WORD),
                (inside, _INSIDE_SENTENCE),
                (names, _NAME),
                (endings, _BEFORE_ENDING),
            ):
                add_bounded(counter, pattern.findall(text))
        capitals = in_lower_case(
            (word, count) for word, count in inside.items() if word[0].isupper()
        )
        bands = _case_bands(in_lower_case(inside.items()), capitals)
        stems = _stems(words, endings, bands)
        ends = [
            (word, following.lstrip(), count)
            for (word, mark, following), count in endings.items()
            if _role(following, bands) != "going on"
            and (mark != "." or (len(word) > 1 and stems.get(word) not in _SHORTENED))
        ]
        totals = in_lower_case(words.items())
        last_words = in_lower_case((word, count) for word, _, count in ends)
        statistics = WordStatistics(
            share_bands(in_lower_case((following, count) for _, following, count in ends), totals),
            share_bands(with_syllables(last_words), with_syllables(totals)),
            name_bands(names, capitals),
            likely_tags(tagged),
        )
        return cls._from_columns([bands, stems, *statistics])

    @classmethod
    def _from_columns(cls, columns: list[Mapping[str, int]]) -> "Usage":
        hashed = [np.array(list(map(word_key, column)), dtype=np.uint32) for column in columns]
        keys = np.unique(np.concatenate(hashed))
        table = np.zeros((len(columns), len(keys)), dtype=np.uint8)
        for row, some_keys, column in zip(table, hashed, columns):
            row[keys.searchsorted(some_keys)] = list(column.values())
        return cls(keys, table[0] + 8 * table[1], table[2:])

    def facts(self, keys: np.ndarray, strings: StringStore) -> np.ndarray:
        """A row for each of the words `strings[key]`, as cues.pyx reads it."""
        return self._rows.matrix(keys, lambda word: self.describe(strings[keys.item(word)]))

    def to_dict(self) -> dict[str, Any]:
        statistics = {} if self.statistics is None else {"habits": self.statistics}
        return {"keys": self.keys, "codes": self.codes, **statistics}

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> "Usage":
        return cls(saved["keys"], saved["codes"], saved["habits"])


def starts_sentences(facts: Any) -> bool:
    """Whether the word has a capital that it seldom has inside a sentence."""
    return facts[0] in (Kind.CAPITAL, Kind.ALL_CAPITALS) and facts[2] == _STARTER_BAND


def _case_bands(totals: Counter[str], capitals: Counter[str]) -> dict[str, int]:
    return {
        word: 1 + sum(capitals[word] >= share * total for share in _CASE_BANDS)
        for word, total in totals.items()
        if total >= _MIN_COUNT
    }


def _role(following: str, bands: dict[str, int]) -> str:
    if not following or following[0] == "\n":
        return "nothing"
    if following[0].isdigit():
        return "number"
    if not following[0].isupper():
        return "going on" if following[0].islower() or not following[0].isalpha() else "caseless"
    return "starter" if bands.get(following.lower()) == _STARTER_BAND else "name"


def _stems(
    words: Counter[str], endings: Counter[tuple[str, str, str]], bands: dict[str, int]
) -> dict[str, Stem]:
    followers: dict[str, Counter[str]] = defaultdict(Counter)
    for (word, mark, following), count in endings.items():
        if mark == ".":
            followers[word][_role(following, bands)] += count
    stems = {
        word: _classify(word, count, followers.get(word, Counter()))
        for word, count in words.items()
        if count >= _MIN_COUNT
    }
    for word in [word for word, stem in stems.items() if stem in _SHORTENED]:
        other = other_case(word)
        # Unless it is the commoner one, this is the same abbreviation, written carelessly.
        if stems.get(other) == Stem.ORDINARY and words[other] < words[word]:
            stems[other] = Stem.CLIPPED
    return stems


def _classify(word: str, count: int, followers: Counter[str]) -> Stem:
    stops = followers.total()
    followed = stops - followers["nothing"]
    if len(word) > _LONGEST_ABBREVIATION or followed < _MIN_COUNT:
        return Stem.ORDINARY
    if followers["number"] > followed / 2:
        return Stem.NUMBERING if stops > 0.8 * count else Stem.WORD_OR_NUMBERING
    if stops < count / 2 or followers["starter"] > followed / 2 or 3 * followed < stops:
        going_on = followers["going on"] + followers["number"]
        is_clipped = going_on >= max(2, _CLIPPED_SHARE * count, followed / 4)
        return Stem.CLIPPED if is_clipped else Stem.ORDINARY
    return Stem.LEADING if 10 * followers["starter"] < followers["name"] else Stem.ABBREVIATION
