"""The tagger's classes (TAG, POS and MORPH together) and its lexicon."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.morphology import Morphology

from ..._linear.classes import Classes
from ..._linear.columns import has_morphemes
from ..._linear.parts import assign_columns, spare_columns
from .decoder import Lexicon
from .inventory import Inventory, Tag

_MAX_WIDTH = 128
# With more XPOS values than this they spell out morphology, and UPOS alone is the coarse tag.
_MAX_COARSE_TAGS = 150
# The lexicon forgets a word's rarer tags: they are seldom found, and take time to rule out.
_MIN_SHARE = 0.005


class Tagset:
    """`entries` is uint32 [(word, class, count)], sorted. The last `added` classes came after
    `initialize`."""

    def __init__(
        self,
        tags: Iterable[Sequence[str]],
        columns: list[list[int]],
        width: int,
        entries: np.ndarray,
        added: int = 0,
    ) -> None:
        self.inventory = Inventory(tags)
        self.tags = self.inventory.tags
        self.columns, self.width, self.entries, self.added = columns, width, entries, added
        if len(columns) != len(self.tags) or not 0 <= added < len(columns):
            raise ValueError("The tags do not match their columns.")
        self.classes = Classes(columns, width, added)
        numbers: dict[Tag, int] = {}
        coarse = _coarse_tags(self.tags, len(self.tags) - added)
        self.lexicon = Lexicon(entries, [numbers.setdefault(tag, len(numbers)) for tag in coarse])

    @classmethod
    def count(cls, words: Sequence[int], tags: Sequence[Tag]) -> "Tagset":
        counts = Counter(tags)
        inventory = Inventory.count(counts)
        ordered, pairs = inventory.tags, _count_pairs(words, tags, inventory)
        totals = Counter(words)
        kept = ((*pair, n) for pair, n in pairs.items() if n >= _MIN_SHARE * totals[pair[0]])
        entries = np.array(sorted(kept), dtype=np.uint32).reshape(-1, 3)
        parts = [_parts(*pair) for pair in zip(ordered, _coarse_tags(ordered, len(ordered)))]
        if has_morphemes([tag[0] for tag in ordered]):
            parts = list(map(_morpheme_parts, ordered))
        frequencies = [counts[tag] for tag in ordered]
        return cls(ordered, *assign_columns(parts, frequencies, _MAX_WIDTH), entries)

    def with_tags(self, tags: Iterable[Tag]) -> "Tagset":
        """With a class for each new tag: its nearest class, plus a column of its own."""
        new = self.inventory.missing(tags)
        if not new:
            return self
        spare, width = spare_columns(self.columns, self.width, len(new))
        columns = [
            [*self.columns[self.inventory.nearest(tag)], *own] for tag, own in zip(new, spare)
        ]
        return Tagset(
            [*self.tags, *new],
            [*self.columns, *columns],
            width,
            self.entries,
            self.added + len(new),
        )

    def with_words(self, words: Sequence[int], tags: Sequence[Tag]) -> "Tagset":
        """With entries for the tags that these words could not take. A common word takes only the
        tags of its entries, so without them there would be no learning."""
        known, new = self.entries[:, 0], Counter[tuple[int, int]]()
        for (word, tag), count in Counter(zip(words, tags)).items():
            own = self.entries[
                known.searchsorted(np.uint32(word)) : known.searchsorted(np.uint32(word), "right")
            ]
            agreeing = self.inventory.agreeing(tag)
            if agreeing and not np.isin(own[:, 1], agreeing).any():
                new[word, agreeing[0]] += max(count, int(2 * _MIN_SHARE * own[:, 2].sum()) + 1)
        if not new:
            return self
        entries = np.concatenate(
            [self.entries, np.array([(*k, n) for k, n in new.items()], np.uint32)]
        )
        return Tagset(
            self.tags, self.columns, self.width, entries[np.lexsort(entries.T[::-1])], self.added
        )

    def __reduce__(self) -> tuple:
        return Tagset, tuple(self.to_dict().values())

    def to_dict(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in ("tags", "columns", "width", "entries", "added")
        }


def _count_pairs(
    words: Sequence[int], tags: Sequence[Tag], inventory: Inventory
) -> Counter[tuple[int, int]]:
    """Of words and classes. A tag with gaps counts for a class that the word has had, if it can."""
    pairs = Counter[tuple[int, int]]()
    seen = Counter(zip(words, tags)).items()
    for (word, tag), count in sorted(seen, key=lambda item: len(inventory.agreeing(item[0][1]))):
        pairs[word, max(inventory.agreeing(tag), key=lambda number: pairs[word, number])] += count
    return pairs


def _coarse_tags(tags: Sequence[Tag], n_first: int) -> list[Tag]:
    """The tags that `initialize` saw decide what is coarse, since the weights depend on that."""
    pairs = [tag[:2] for tag in tags]
    if len(set(pairs[:n_first])) <= _MAX_COARSE_TAGS or not any(pos for _, pos in pairs[:n_first]):
        return pairs
    return [("", pos) for _, pos in pairs]


def _morpheme_parts(tag: Tag) -> list[tuple[str, ...]]:
    """Most sequences of morphemes are rare, so they share their stem and their endings."""
    stem, _, endings = tag[0].partition("+")
    parts = [("STEM", stem), ("ENDINGS", endings), ("LAST", tag[0].rpartition("+")[2])]
    return [*parts, *(part for part in _parts(tag, ("", tag[1])) if part[0] != "TAG")]


def _parts(tag: Tag, coarse: Tag) -> list[tuple[str, ...]]:
    xpos, pos, morph = tag
    parts: list[tuple[str, ...]] = [("POS", pos)] if pos else []
    if coarse[0] or (xpos and morph in ("", Morphology.EMPTY_MORPH)):
        parts.append(("TAG", xpos))
    parts += Morphology.feats_to_dict(morph).items()
    return parts
