"""Gold tags in which TAG, POS or MORPH may be missing, and the classes that stand for them."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from spacy.morphology import Morphology

from ..._docs.alignment import Alignment

ATTRIBUTES = ("TAG", "POS", "MORPH")
Tag = tuple[str, ...]  # a value for each of ATTRIBUTES; "" where the data has none


def read_tags(alignment: Alignment, words: np.ndarray) -> tuple[list[Tag], np.ndarray]:
    """The distinct gold tags of some tokens, and each token's index into them."""
    values = np.stack([alignment.values(name)[words] for name in ATTRIBUTES], axis=1)
    keys = values @ np.array([1, 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], dtype=np.uint64)
    _, firsts, index = np.unique(keys, return_index=True, return_inverse=True)
    return [tuple(alignment.strings[key] for key in row) for row in values[firsts].tolist()], index


def is_given(tag: Tag) -> bool:
    return bool(tag[0] or tag[1])


class Inventory:
    """Classes in a fixed order, and which of them agree with a gold tag."""

    def __init__(self, tags: Iterable[Sequence[str]]) -> None:
        self.tags: list[Tag] = [tuple(tag) for tag in tags]
        if any(tuple(map(type, tag)) != (str, str, str) for tag in self.tags):
            raise ValueError("The tags do not match their columns.")
        self._agreeing: dict[Tag, list[int]] = {}
        for number, tag in enumerate(self.tags):
            for part in _with_gaps(tag):
                self._agreeing.setdefault(part, []).append(number)

    @classmethod
    def count(cls, counts: Counter[Tag]) -> "Inventory":
        """A class for each tag that is not a part of another, the commonest first."""
        given = [tag for tag in counts if is_given(tag)]
        parts = {part for tag in given for part in _with_gaps(tag) if part != tag}
        return cls(sorted(set(given) - parts, key=lambda tag: (-counts[tag], tag)))

    def agreeing(self, tag: Tag) -> list[int]:
        return self._agreeing.get(tag, []) if any(tag) else []

    def masks(self, tags: Sequence[Tag]) -> np.ndarray:
        """bool [tags, classes]: which classes have the values that each tag gives."""
        masks = np.zeros((len(tags), len(self.tags)), dtype=bool)
        for mask, tag in zip(masks, tags):
            mask[self.agreeing(tag)] = True
        return masks

    def missing(self, tags: Iterable[Tag]) -> list[Tag]:
        """New classes for the tags that no class agrees with. Gaps are filled from the nearest
        class, so that later components go on seeing values that they know."""
        new = Counter(tag for tag in tags if is_given(tag) and not self.agreeing(tag))
        filled = (
            tuple(own or other for own, other in zip(tag, self.tags[self.nearest(tag)]))
            for tag in Inventory.count(new).tags
        )
        return list(dict.fromkeys(filled))

    def nearest(self, tag: Tag) -> int:
        """The first of the classes that share most with the tag."""
        features = set(_features(tag))

        def likeness(number: int) -> tuple[bool, bool, int]:
            other = self.tags[number]
            differences = len(features ^ set(_features(other))) if tag[2] else 0
            return other[1] == tag[1] != "", other[0] == tag[0] != "", -differences

        return max(range(len(self.tags)), key=likeness)

    @property
    def labels(self) -> tuple[str, ...]:
        """The TAG values, or the POS values if there is no TAG."""
        return tuple(sorted({tag[0] for tag in self.tags} - {""} or {tag[1] for tag in self.tags}))


def named_parts(tag: Tag) -> list[str]:
    values = [("TAG", tag[0]), ("POS", tag[1]), *(("MORPH", feature) for feature in _features(tag))]
    return [f"{name} {value}" for name, value in values if value]


def _features(tag: Tag) -> list[str]:
    return [] if tag[2] in ("", Morphology.EMPTY_MORPH) else tag[2].split("|")


def _with_gaps(tag: Tag) -> set[Tag]:
    return {
        (xpos, pos, morph)
        for xpos in (tag[0], "")
        for pos in (tag[1], "")
        for morph in (tag[2], "")
    }
