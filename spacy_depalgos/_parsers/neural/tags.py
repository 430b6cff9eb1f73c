"""The network's tags. Each scores the sum of its parts, so a rare one learns from its relatives."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..._linear.classes import Classes
from ..._network.layers.dense import Floats
from ..._text.tagger.inventory import Inventory, Tag, named_parts
from .class_loss import class_loss

_WHOLE_TAGS = 200
_JOINT = re.compile(r"(?<=.)[|+](?=.)")


class NeuralTags:
    """Parts are numbered as they first appear, so that new tags only add columns at the end.

    With `splits`, a TAG such as "NNG+JKB" has its pieces as parts, and only the first and commonest
    have a part of their own as well. Some treebanks have thousands of them.
    """

    def __init__(self, tags: Iterable[Sequence[str]], splits: bool = False) -> None:
        self.inventory, self.splits = Inventory(tags), splits
        tags = self.inventory.tags
        pieces = _split_tags(dict.fromkeys(tag[0] for tag in tags)) if splits else {}
        numbers: dict[str, int] = {}
        columns = [
            [numbers.setdefault(part, len(numbers)) for part in _parts(tag, pieces)] for tag in tags
        ]
        self.classes = Classes(columns, len(numbers))

    def __reduce__(self) -> tuple:
        return NeuralTags, (self.inventory.tags, self.splits)

    def loss(self, tags: Sequence[Tag], index: np.ndarray, scores: Floats) -> tuple[float, Floats]:
        """Minus the log probability of all the tags that agree with the gold one, and its gradient.
        So a value that is missing teaches nothing."""
        return class_loss(self.classes, list(map(self.inventory.agreeing, tags)), index, scores)


def _split_tags(values: Iterable[str]) -> dict[str, list[str]]:
    """The parts of each TAG that has pieces. No two have the same."""
    parts, seen = {}, set()
    for rank, value in enumerate(values):
        *others, last = _JOINT.split(value)
        if others:
            own = [f"LAST {last}", *sorted(f"PIECE {piece}" for piece in others)]
            parts[value] = [*own, *[f"TAG {value}"] * (rank < _WHOLE_TAGS or tuple(own) in seen)]
            seen.add(tuple(own))
    return parts


def _parts(tag: Tag, pieces: dict[str, list[str]]) -> list[str]:
    # What many tags share comes first, because a common beginning is added up only once.
    return [*named_parts(("", *tag[1:])), *pieces[tag[0]]] if tag[0] in pieces else named_parts(tag)
