"""How often training trees show each configuration that a rule could forbid."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np
from spacy.strings import StringStore

from ..._docs.arrays import blank_batch
from ..._docs.attributes import read_attributes
from ..search.crossing import find_crossing
from ..trees.gold import Gold

LEFT, RIGHT = "left", "right"  # where a word stands beside its head


class Sample(NamedTuple):
    """For each word of some gold trees. Values are keys of `strings`, and 0 where unknown."""

    steps: np.ndarray  # to its head; 0 for a root, and where the head is unknown
    labels: np.ndarray  # 0 for a root
    tags: np.ndarray
    morphs: np.ndarray
    is_mark: np.ndarray
    is_crossing: np.ndarray  # only marks are tried

    @classmethod
    def read(cls, gold: Gold, attribute: str) -> "Sample":
        """`gold` must not be completed yet. `attribute` is POS or TAG."""
        layout, values = gold.layout, gold.alignment.values
        positions = np.arange(len(gold.heads)) - layout.offsets[layout.piece_of_word] + 1
        steps = np.where(gold.heads > 0, gold.heads - positions, 0)
        is_mark = read_attributes(layout.texts, ["IS_PUNCT"])["IS_PUNCT"][layout.words] != 0
        # A chain stands in for a tree with gaps, since it crosses nothing.
        has_gaps = np.isin(layout.piece_of_word, gold.incomplete_pieces)
        trees = np.where(has_gaps, positions - 1, gold.heads).astype(np.int32)
        return cls(
            steps,
            np.where(steps != 0, values("DEP")[layout.words], np.uint64(0)),
            values(attribute)[layout.words],
            values("MORPH")[layout.words],
            is_mark,
            find_crossing(blank_batch(layout.offsets), trees, is_mark),
        )


@dataclass
class TreeCounts:
    """Each counter is keyed by tuples of strings. Roots count only in `words`, and as heads."""

    words: Counter = field(default_factory=Counter)  # (tag,)
    labels: Counter = field(default_factory=Counter)  # (label,)
    parents: Counter = field(default_factory=Counter)  # (label,) of the words that have children
    marks: Counter = field(default_factory=Counter)  # (label,) of punctuation marks
    crossing: Counter = field(default_factory=Counter)  # (label,) of the marks that cross
    sides: Counter = field(default_factory=Counter)  # (label, side)
    tags: Counter = field(default_factory=Counter)  # (label, tag, morph)
    under: Counter = field(default_factory=Counter)  # (the head's tag, label)
    children: Counter = field(default_factory=Counter)  # (the head's label, label)
    siblings: Counter = field(default_factory=Counter)  # (label, label), in both orders

    @classmethod
    def of(cls, samples: Sequence[Sample], strings: StringStore) -> "TreeCounts":
        sample = Sample(*map(np.concatenate, zip(*samples)))
        label, tag, morph = (_Column.of(keys, strings) for keys in sample[1:4])
        side = _Column([LEFT, RIGHT], (sample.steps < 0).astype(np.intp))
        heads, words = np.arange(len(sample.steps)) + sample.steps, np.flatnonzero(sample.labels)
        parents = np.intersect1d(heads[words], words)
        grandchildren = words[sample.labels[heads[words]] != 0]
        tagged = words[sample.tags[words] != 0]
        first, second = _sibling_pairs(words, heads)
        return cls(
            words=_tally(tag),
            labels=_tally(label.at(words)),
            parents=_tally(label.at(parents)),
            marks=_tally(label.at(words[sample.is_mark[words]])),
            crossing=_tally(label.at(words[sample.is_crossing[words]])),
            sides=_tally(label.at(words), side.at(words)),
            tags=_tally(label.at(tagged), tag.at(tagged), morph.at(tagged)),
            under=_tally(tag.at(heads[words]), label.at(words)),
            children=_tally(label.at(heads[grandchildren]), label.at(grandchildren)),
            siblings=_tally(label.at(np.append(first, second)), label.at(np.append(second, first))),
        )

    def add(self, other: "TreeCounts") -> None:
        for entry in fields(self):
            getattr(self, entry.name).update(getattr(other, entry.name))


class _Column(NamedTuple):
    names: list[str]
    values: np.ndarray  # indices into `names`

    @classmethod
    def of(cls, keys: np.ndarray, strings: StringStore) -> "_Column":
        distinct, values = np.unique(keys, return_inverse=True)
        return cls([strings[key] for key in distinct.tolist()], values)

    def at(self, words: np.ndarray) -> "_Column":
        return _Column(self.names, self.values[words])


def _tally(*columns: _Column) -> Counter:
    if not len(columns[0].values):
        return Counter()
    shape = [len(column.names) for column in columns]
    cells = np.ravel_multi_index([column.values for column in columns], shape)
    cells, counts = np.unique(cells, return_counts=True)
    indices = zip(columns, np.unravel_index(cells, shape))
    keys = zip(*([column.names[i] for i in index.tolist()] for column, index in indices))
    return Counter(dict(zip(keys, counts.tolist())))


def _sibling_pairs(words: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every two of the words that share a head."""
    words = words[np.argsort(heads[words], kind="stable")]
    above = np.append(heads[words], -1)
    places, gap, firsts, seconds = np.arange(len(words)), 0, [words[:0]], [words[:0]]
    while len(places):
        gap += 1
        places = places[above[places + gap] == above[places]]
        firsts.append(words[places])
        seconds.append(words[places + gap])
    return np.concatenate(firsts), np.concatenate(seconds)
