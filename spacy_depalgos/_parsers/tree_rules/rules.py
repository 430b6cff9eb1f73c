"""What a treebank's trees never do, found by counting. No label or tag is known by name.

A configuration is forbidden if chance would have made it often, and the trees show it far less.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import product
from statistics import median_low
from typing import Any

import numpy as np

from .counts import LEFT, RIGHT, TreeCounts

Pairs = frozenset[tuple[str, str]]

# What was never seen is forbidden after this many chances to see it.
_ENOUGH_EXPECTED, _ENOUGH_WORDS = 7, 100
# Shares of what chance would give that still count as never, in data without noise. A second
# subject is the commonest slip of any parser or annotator, so a repeat gets more room.
_SLACK, _REPEAT_SLACK = 0.002, 0.06
# The most of a relation's words that may have children, if it is to limit their children or tags.
_LEAF_SHARE, _MODIFIER_SHARE = 0.05, 0.2
# Chance would repeat a common relation so often that its slack can hide a real construction, such
# as a Portuguese article before a possessive. No slip is as common as this share of its words.
_MAX_REPEAT_SHARE = 0.03
_MAX_CROSSING_SHARE = 0.005
_MOSTLY = 0.9
_KINDS = ("siblings", "children", "sides", "tags")


@dataclass(frozen=True)
class TreeRules:
    """Each set of pairs holds what is forbidden."""

    attribute: str  # the tags are values of POS or of TAG
    noise: float
    siblings: Pairs  # (label, label) under one head, in both orders
    children: Pairs  # (the head's label, label)
    sides: Pairs  # (label, side)
    tags: Pairs  # (label, tag)
    exceptions: frozenset[tuple[str, str, str]]  # (label, tag, morph) that is allowed after all
    projective: frozenset[str]  # the labels of punctuation that crosses nothing

    @classmethod
    def learn(cls, counts: TreeCounts, attribute: str) -> "TreeRules":
        chance = _Chance(counts)
        exceptions = chance.exceptions()
        marks = (key[0] for key, n in counts.marks.items() if n >= _MOSTLY * counts.labels[key])
        suspected = cls(
            attribute,
            chance.noise(),
            chance.testable_siblings(),
            chance.testable(product(chance.rarely_parents(_LEAF_SHARE), chance.labels)),
            chance.testable(product(chance.labels, (LEFT, RIGHT))),
            chance.testable_tags(),
            exceptions,
            frozenset(chance.common(marks)),
        )
        rules = suspected.without_those_broken_by(counts)
        # A second mark has no other label to turn to.
        once = {first for first, second in rules.siblings if first == second} - suspected.projective
        once -= {
            label
            for label in once
            if counts.siblings[label, label] > _MAX_REPEAT_SHARE * counts.labels[label,]
        }
        # Two relations exclude each other only as rivals for a place that a head has once.
        siblings = frozenset(pair for pair in rules.siblings if once.issuperset(pair))
        return replace(
            rules,
            siblings=siblings | chance.inherited(siblings),
            exceptions=frozenset(item for item in exceptions if item[:2] in rules.tags),
        )

    def without_those_broken_by(self, counts: TreeCounts) -> "TreeRules":
        chance = _Chance(counts)
        noise = max(self.noise, chance.noise())
        slack, repeat_slack = _SLACK + noise, _REPEAT_SLACK + 5 * noise
        tags = Counter[tuple[str, str]]()
        for key, count in counts.tags.items():
            tags[key[:2]] += 0 if key in self.exceptions else count

        def kept(rules: Pairs, seen: Counter, limit: Callable[[str, str], float]) -> Pairs:
            return rules - {key for key in rules & set(seen) if seen[key] > limit(*key)}

        def sibling_limit(first: str, second: str) -> float:
            is_repeat = _type_of(first) == _type_of(second)
            return (repeat_slack if is_repeat else slack) * chance.siblings(first, second)

        return replace(
            self,
            siblings=kept(self.siblings, counts.siblings, sibling_limit),
            children=kept(self.children, counts.children, lambda *k: slack * chance.children(*k)),
            sides=self.sides - set(counts.sides),
            tags=kept(self.tags, tags, lambda *key: slack * chance.tags(*key)),
            projective=frozenset(
                label
                for label in self.projective
                if counts.crossing[label,] <= _MAX_CROSSING_SHARE * counts.labels[label,]
            ),
        )

    def allows(self, label: str, tag: str, morph: str) -> bool:
        return (label, tag) not in self.tags or (label, tag, morph) in self.exceptions

    def to_dict(self) -> dict[str, Any]:
        sets = {name: sorted(getattr(self, name)) for name in (*_KINDS, "exceptions", "projective")}
        return {"attribute": self.attribute, "noise": self.noise, **sets}

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> "TreeRules":
        sizes = {**dict.fromkeys(_KINDS, 2), "exceptions": 3}
        sets: dict[str, Any] = {name: frozenset(map(tuple, saved[name])) for name in sizes}
        is_sound = (
            saved["attribute"] in ("POS", "TAG")
            and 0 <= saved["noise"] <= 1
            and all(type(label) is str for label in saved["projective"])
            and all(
                tuple(map(type, item)) == (str,) * size
                for name, size in sizes.items()
                for item in sets[name]
            )
        )
        if not is_sound:
            raise ValueError("its rules for trees are damaged")
        projective = frozenset(saved["projective"])
        return cls(saved["attribute"], saved["noise"], projective=projective, **sets)


def _type_of(label: str) -> str:
    return label.split(":")[0]


class _Chance:
    """How often each configuration would occur if its two halves were independent."""

    def __init__(self, counts: TreeCounts) -> None:
        self._counts, self._total = counts, max(counts.labels.total(), 1)
        self.labels = Counter({label: count for (label,), count in counts.labels.items()})
        self._labels_of_tag: dict[str, Counter[str]] = defaultdict(Counter)
        self._morphs = Counter[tuple[str, str]]()
        for (label, tag, morph), count in counts.tags.items():
            self._labels_of_tag[tag][label] += count
            self._morphs[tag, morph] += count
        self._tags = Counter({tag: seen.total() for tag, seen in self._labels_of_tag.items()})
        # Only heads with the same tag are compared: that verbs take no `det` says nothing.
        self._index = {label: index for index, label in enumerate(self.labels)}
        rows = {tag: row for row, (tag,) in enumerate(counts.words)}
        under = np.zeros((len(rows), len(self.labels)))
        for (tag, label), count in counts.under.items():
            under[rows[tag], self._index[label]] = count
        heads = np.array(list(counts.words.values()))
        self._siblings = np.einsum("ta,tb->ab", under / heads[:, None], under)

    def siblings(self, first: str, second: str) -> float:
        return self._siblings[self._index[first], self._index[second]]

    def children(self, parent: str, child: str) -> float:
        return self.labels[parent] * self.labels[child] / self._total

    def tags(self, label: str, tag: str) -> float:
        return self.labels[label] * self._tags[tag] / self._total

    def noise(self) -> float:
        """Every scheme has several relations that a head takes once. A treebank never repeats
        them, and a teacher does now and then; this is how often, as a share of chance."""
        shares = [
            self._counts.siblings[label, label] / self.siblings(label, label)
            for label in self.labels
            if self.siblings(label, label) >= _ENOUGH_WORDS
        ]
        return float(median_low([share for share in shares if share <= _REPEAT_SLACK] or [0]))

    def common(self, labels: Iterable[str]) -> list[str]:
        return [label for label in labels if self.labels[label] >= _ENOUGH_WORDS]

    def rarely_parents(self, share: float) -> list[str]:
        parents = self._counts.parents
        return [label for label, count in self.labels.items() if parents[label,] <= share * count]

    def testable(self, pairs: Iterable[tuple[str, str]]) -> Pairs:
        return frozenset(pair for pair in pairs if self.labels[pair[0]] >= _ENOUGH_WORDS)

    def testable_siblings(self) -> Pairs:
        pairs = product(self.labels, repeat=2)
        expected = {pair for pair in pairs if self.siblings(*pair) >= _ENOUGH_EXPECTED}
        return self.testable(zip(self.labels, self.labels)) | expected

    def testable_tags(self) -> Pairs:
        """The tags of function words and modifiers, and the labels of a tag with nearly one."""
        narrow = [
            tag
            for tag, seen in self._labels_of_tag.items()
            if max(seen.values()) >= max(0.99 * seen.total(), _ENOUGH_WORDS)
        ]
        modifiers = self.testable(product(self.rarely_parents(_MODIFIER_SHARE), self._tags))
        return modifiers | set(product(self.labels, narrow))

    def exceptions(self) -> frozenset[tuple[str, str, str]]:
        """Features that license a label for a few words of a tag, as ExtPos does in UD."""
        typical: dict[tuple[str, str], list[str]] = defaultdict(list)
        for (label, tag, morph), count in self._counts.tags.items():
            if count >= (1 - _MOSTLY) * self._morphs[tag, morph]:
                typical[label, tag].append(morph)
        return frozenset(
            (label, tag, morph)
            for (label, tag), morphs in typical.items()
            if sum(self._morphs[tag, morph] for morph in morphs) <= (1 - _MOSTLY) * self._tags[tag]
            for morph in morphs
        )

    def inherited(self, siblings: Pairs) -> Pairs:
        """A subtype, after a colon, excludes what its type does until the trees say otherwise."""
        return frozenset(
            pair
            for pair in product(self.labels, repeat=2)
            if pair not in self._counts.siblings
            and not siblings.isdisjoint(product(*({name, _type_of(name)} for name in pair)))
        )
