"""A parser's label inventory, with the marks that let a projective parser restore crossing arcs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ..._docs.conventions import ROOT, UNLABELLED
from ..._linear.classes import Classes
from ..._linear.parts import assign_columns, spare_columns

_MAX_WIDTH = 64


class Relation(NamedTuple):
    label: str  # for a root, as the treebank had it
    is_root: bool = False
    lifted_from: str = ""  # the label of the true head, if the arc was lifted


class Relations:
    """The labeller's classes: those for roots first, then by falling frequency, then the `added`
    ones that came after `initialize`."""

    def __init__(
        self,
        relations: Iterable[Sequence[Any]],
        columns: list[list[int]],
        width: int,
        added: int = 0,
    ) -> None:
        self.relations = [Relation(*relation) for relation in relations]
        if any(tuple(map(type, relation)) != (str, bool, str) for relation in self.relations):
            raise ValueError("A label must be text.")
        self.columns, self.width, self.added = columns, width, added
        self.n_roots = sum(relation.is_root for relation in self.relations)
        self.root_names = [relation.label for relation in self.relations[: self.n_roots]]
        self.classes = Classes(columns, width, added)
        in_order = all(relation.is_root for relation in self.relations[: self.n_roots])
        if not in_order or len(columns) != len(self) or not 0 < self.n_roots < len(self):
            raise ValueError("The labels do not match their columns.")
        self.index = {relation: index for index, relation in enumerate(self.relations)}
        self.labels = [ROOT if relation.is_root else relation.label for relation in self.relations]
        self.keys = np.array([get_string_id(label) for label in self.labels], dtype=np.uint64)
        names = {label: index for index, label in enumerate(self.labels)}
        self.label_ids = np.array([names[label] for label in self.labels], dtype=np.int32)
        self.lift_targets = np.array(
            [names.get(relation.lifted_from, -1) for relation in self.relations], dtype=np.int32
        )
        self.has_lifts = bool((self.lift_targets >= 0).any())

    @classmethod
    def count(cls, seen: Counter[Relation]) -> "Relations":
        counts = seen + Counter(Relation(relation.label) for relation in seen if relation[2])
        if not any(relation.is_root for relation in counts):
            counts[Relation("root", True)] = 1
        if all(relation.is_root for relation in counts):
            counts[Relation(UNLABELLED)] = 1
        relations = sorted(counts, key=lambda item: (not item.is_root, -counts[item], item))
        parts = [_parts(relation) for relation in relations]
        return cls(relations, *assign_columns(parts, [counts[r] for r in relations], _MAX_WIDTH))

    def extended(self, labels: Sequence[str]) -> "Relations":
        """With more labels. A new subtype shares the weights of its type, if that is known."""
        spare, width = spare_columns(self.columns, self.width, len(labels))
        types = (self.index.get(Relation(label.split(":")[0])) for label in labels)
        columns = [
            own if index is None else [*self.columns[index], *own]
            for own, index in zip(spare, types)
        ]
        relations = [*self.relations, *map(Relation, labels)]
        return Relations(relations, [*self.columns, *columns], width, self.added + len(labels))

    def __len__(self) -> int:
        return len(self.relations)

    def __reduce__(self) -> tuple:
        return Relations, (self.relations, self.columns, self.width, self.added)

    def find(self, relation: Relation) -> int:
        """An unseen lift falls back on the plain label, and an unseen root on the commonest. An
        unseen label has -1."""
        if relation.is_root:
            return self.index.get(relation, 0)
        return self.index.get(relation, self.index.get(Relation(relation.label), -1))

    def to_dict(self) -> dict[str, Any]:
        return {
            "relations": self.relations,
            "columns": self.columns,
            "width": self.width,
            "added": self.added,
        }


def _parts(relation: Relation) -> list[tuple[str, str]]:
    if relation.is_root:
        return [("root", relation.label)]
    parts = [("type", relation.label.split(":")[0])]
    if ":" in relation.label:
        parts.append(("subtype", relation.label))
    if relation.lifted_from:
        parts.append(("lifted", relation.lifted_from))
    return parts
