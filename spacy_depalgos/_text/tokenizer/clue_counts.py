"""Counts the `Clues` of a script without spaces, from plain text and a word list."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from operator import itemgetter

import numpy as np

from .clues import FIELDS, LONGEST_STRING, SHORT_STRING, Clues, extend_keys, read_codes
from .word_lists import ListedWord

# These bound the saved table, at about three bytes for each string.
_MAX_STRINGS, _MAX_WORDS = 80_000, 300_000
_MIN_COUNT, _STRANGE_COST = 3, 4
_SPACE = ord(" ")
_CLUSTERS, _CLUSTERED, _NEIGHBOURS, _DIMENSIONS, _ROUNDS = 100, 5000, 500, 50, 15
_HABITS, _MAX_CLASSES, _HIGHEST_COST = 40, 255, 63

Column = tuple[np.ndarray, np.ndarray]  # keys, and a value for each
Columns = dict[str, Column]


def gather(*parts: Columns) -> Clues:
    columns = [(FIELDS.index(name), *column) for part in parts for name, column in part.items()]
    keys = np.unique(np.concatenate([np.zeros(0, np.uint32), *(some for _, some, _ in columns)]))
    rows = np.zeros((len(keys), len(FIELDS)), dtype=np.uint8)
    for field, some_keys, values in columns:
        rows[keys.searchsorted(some_keys), field] = values
    return Clues(keys, rows)


def encode(text: str) -> np.ndarray:
    return read_codes(f" {' '.join(text.split())}{' ' * SHORT_STRING}")


def count_strings(codes: np.ndarray) -> Columns:
    """For the commonest short strings: their counts, and the entropy of their neighbours."""
    keys, levels = np.zeros(len(codes) - SHORT_STRING - 1, np.uint32), []
    size, is_inside = len(keys), np.ones(len(keys), dtype=bool)
    for length in range(1, SHORT_STRING + 1):
        keys = extend_keys(keys, codes[length : length + size])
        is_inside &= codes[length : length + size] != _SPACE
        distinct, counts, before = _variety(keys[is_inside], codes[:size][is_inside])
        after = _variety(keys[is_inside], codes[length + 1 : length + 1 + size][is_inside])[2]
        levels.append(np.array([distinct, counts, before, after])[:, counts >= _MIN_COUNT])
    table = np.concatenate(levels, axis=1)
    distinct, counts, before, after = table[:, np.argsort(-table[1], kind="stable")[:_MAX_STRINGS]]
    values = {"count": np.log2(counts), "before": before, "after": after}
    columns = {name: (distinct.astype(np.uint32), column) for name, column in values.items()}
    return {**columns, "cluster": _cluster_by_neighbours(codes)}


def _variety(keys: np.ndarray, neighbours: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each distinct key, its count, and 1 more than the entropy of its neighbours in bits."""
    joined = keys.astype(np.int64) << 31 | neighbours & (1 << 31) - 1
    pairs, counts = np.unique(joined, return_counts=True)
    firsts = np.flatnonzero(np.diff(pairs >> 31, prepend=-1))
    totals = np.add.reduceat(counts, firsts)
    entropy = np.log2(totals) - np.add.reduceat(counts * np.log2(counts), firsts) / totals
    return pairs[firsts] >> 31, totals, 1 + np.rint(entropy).astype(np.int64)


def _cluster_by_neighbours(codes: np.ndarray) -> Column:
    distinct, counts = np.unique(codes, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    size = min(int(np.count_nonzero(counts >= _MIN_COUNT)), _CLUSTERED)
    ranks, sides = np.argsort(order)[distinct.searchsorted(codes)], []
    for own, other in ((ranks[1:], ranks[:-1]), (ranks[:-1], ranks[1:])):
        pairs = _count_pairs(own, other, size, _NEIGHBOURS)
        expected = np.outer(pairs.sum(1), pairs.sum(0)) / max(pairs.sum(), 1)
        sides.append(np.log1p(pairs / (expected + 0.5)))
    return _cluster(distinct[order[:size]], np.hstack(sides), _CLUSTERS)


def _count_pairs(rows: np.ndarray, columns: np.ndarray, height: int, width: int) -> np.ndarray:
    kept = (rows < height) & (columns < width)
    cells = np.bincount(rows[kept] * width + columns[kept], minlength=height * width)
    return cells.reshape(height, width).astype(np.float32)


def _cluster(codes: np.ndarray, matrix: np.ndarray, count: int) -> Column:
    """K-means over the main directions of each character's row. The commonest come first."""
    keys = extend_keys(np.zeros_like(codes), codes)
    if len(keys) < 2 * count:
        return keys[:0], keys[:0]
    matrix = _unit_rows(matrix)
    matrix -= matrix.mean(0)
    vectors = _unit_rows(matrix @ np.linalg.eigh(matrix.T @ matrix)[1][:, -_DIMENSIONS:])
    centres = vectors[np.linspace(0, len(keys) // 2, count, dtype=int)]
    for _ in range(_ROUNDS):
        nearest = (vectors @ centres.T).argmax(1)
        np.add.at(centres, nearest, vectors)
        centres = _unit_rows(centres)
    return keys, 1 + nearest


def _unit_rows(matrix: np.ndarray) -> np.ndarray:
    return matrix / (np.linalg.norm(matrix, axis=1, keepdims=True) + 1e-6)


def list_words(words: Iterable[ListedWord], text: np.ndarray) -> Columns:
    """A word has the sum of its entries' weights, and the part of speech of the heaviest."""
    totals: dict[str, float] = defaultdict(float)
    parts = {}
    for word, weight, part in sorted(words, key=itemgetter(1)):
        if len(word) <= LONGEST_STRING and word.isalpha():
            totals[word], parts[word] = totals[word] + weight, part
    if not totals:
        return {}
    codes = read_codes(" ".join(totals) + " ")
    ends = np.flatnonzero(codes == _SPACE)
    starts = np.append(0, ends + 1)[:-1]
    costs = -np.log2(np.array(list(totals.values())) / sum(totals.values()))
    common = Counter(filter(None, parts.values())).most_common(_MAX_CLASSES)
    numbers = {part: number for number, (part, _) in enumerate(common, 1)}
    classes = np.array([numbers.get(part, 0) for part in parts.values()])
    habits = _cluster_by_places(codes, ends - starts, classes)
    # A list's rarest words tie, but those with a pair that the text lacks are the less likely.
    is_strange = ~np.isin(_pairs(codes), _pairs(text)) & (codes != _SPACE)
    strangeness = np.add.reduceat(is_strange & (np.roll(codes, -1) != _SPACE), starts, dtype=int)
    kept = np.argsort(costs + _STRANGE_COST * strangeness, kind="stable")[:_MAX_WORDS]
    keys, going_on = _word_keys(codes, starts[kept], ends[kept])
    return {
        "cost": (keys, np.rint(costs[kept]).clip(1, _HIGHEST_COST)),
        "class": (keys, classes[kept]),
        "goes_on": (going_on, np.ones(len(going_on))),
        "habit": habits,
    }


def _pairs(codes: np.ndarray) -> np.ndarray:
    return extend_keys(extend_keys(np.zeros_like(codes), codes), np.roll(codes, -1))


def _word_keys(codes: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> Column:
    """The keys of the words, and of those of their beginnings that are not short."""
    keys, beginnings = np.zeros(len(starts), np.uint32), []
    for length in range(LONGEST_STRING):
        longer = np.flatnonzero(ends - starts > length)
        if length >= SHORT_STRING:
            beginnings.append(keys[longer])
        keys[longer] = extend_keys(keys[longer], codes[starts[longer] + length])
    return keys, np.concatenate(beginnings)


def _cluster_by_places(codes: np.ndarray, lengths: np.ndarray, classes: np.ndarray) -> Column:
    """`codes` has each word and a space. This sets apart surnames, say, or foreign syllables."""
    codes, word = codes[codes != _SPACE], np.repeat(np.arange(len(lengths)), lengths)
    offsets = np.arange(len(codes)) - (lengths.cumsum() - lengths)[word]
    places = (offsets == 0) + 2 * (offsets == lengths[word] - 1) + 4 * (lengths[word] > 2)
    distinct, counts = np.unique(codes, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    size = int(np.count_nonzero(counts >= _MIN_COUNT))
    ranks = np.argsort(order)[distinct.searchsorted(codes)]
    pairs = _count_pairs(ranks, 8 * classes[word] + places, size, 8 * (classes.max() + 1))
    return _cluster(distinct[order[:size]], np.sqrt(pairs[:, pairs.any(0)]), _HABITS)
