"""The tagger's classes (TAG, POS and MORPH together) and its lexicon."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.morphology import Morphology

from ..._linear.classes import Classes
from ..._linear.parts import assign_columns
from .decoder import Lexicon

ATTRIBUTES = ("TAG", "POS", "MORPH")
Tag = tuple[str, ...]  # a value for each of ATTRIBUTES; "" where the data has none
_MAX_WIDTH = 128
# With more XPOS values than this they spell out morphology, and UPOS alone is the coarse tag.
_MAX_COARSE_TAGS = 150
# The lexicon forgets a word's rarer tags: they are seldom found, and take time to rule out.
_MIN_SHARE = 0.005


class Tagset:
    """`entries` is uint32 [(word, class, count)], sorted."""

    def __init__(
        self,
        tags: Iterable[Sequence[str]],
        columns: list[list[int]],
        width: int,
        entries: np.ndarray,
    ) -> None:
        self.tags: list[Tag] = [tuple(tag) for tag in tags]
        self.columns, self.width, self.entries = columns, width, entries
        if len(columns) != len(self.tags) or any(len(tag) != 3 for tag in self.tags):
            raise ValueError("The tags do not match their columns.")
        self.index = {tag: index for index, tag in enumerate(self.tags)}
        self.classes = Classes(columns, width)
        numbers: dict[Tag, int] = {}
        coarse = [numbers.setdefault(tag, len(numbers)) for tag in _coarse_tags(self.tags)]
        self.lexicon = Lexicon(entries, coarse)

    @classmethod
    def count(cls, words: Sequence[int], tags: Sequence[Tag]) -> "Tagset":
        counts = Counter(tags)
        ordered = sorted(counts, key=lambda tag: (-counts[tag], tag))
        index = {tag: position for position, tag in enumerate(ordered)}
        pairs = Counter(zip(words, map(index.__getitem__, tags)))
        totals = Counter(words)
        kept = ((*pair, n) for pair, n in pairs.items() if n >= _MIN_SHARE * totals[pair[0]])
        entries = np.array(sorted(kept), dtype=np.uint32).reshape(-1, 3)
        parts = [_parts(tag, coarse) for tag, coarse in zip(ordered, _coarse_tags(ordered))]
        frequencies = [counts[tag] for tag in ordered]
        return cls(ordered, *assign_columns(parts, frequencies, _MAX_WIDTH), entries)

    def __reduce__(self) -> tuple:
        return Tagset, (self.tags, self.columns, self.width, self.entries)

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("tags", "columns", "width", "entries")}


def _coarse_tags(tags: Sequence[Tag]) -> list[Tag]:
    pairs = [tag[:2] for tag in tags]
    if len(set(pairs)) <= _MAX_COARSE_TAGS or not any(pos for _, pos in pairs):
        return pairs
    return [("", pos) for _, pos in pairs]


def _parts(tag: Tag, coarse: Tag) -> list[tuple[str, ...]]:
    xpos, pos, morph = tag
    parts: list[tuple[str, ...]] = [("POS", pos)] if pos else []
    if coarse[0] or (xpos and morph in ("", Morphology.EMPTY_MORPH)):
        parts.append(("TAG", xpos))
    parts += Morphology.feats_to_dict(morph).items()
    return parts
