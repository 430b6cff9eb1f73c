"""One labelled tree, and how trees are written to a Doc."""

import heapq
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.tokens import Doc

from ..._core.conventions import ROOT
from ..._core.layout import write_attributes
from ..._core.root_relations import read_root_relations, write_root_relations
from .confidence import clear_confidence
from .retagging import Correction, undo_corrections, write_correction


@dataclass(frozen=True)
class Parse:
    """A tree over the tokens of one sentence.

    `heads` are indices into the Doc, and the root points to itself. A higher `score` is better.
    """

    heads: list[int]
    labels: list[str]
    score: float
    _root_relation: str = field(default="root", repr=False, compare=False)
    _corrections: tuple[Correction, ...] = field(default=(), repr=False, compare=False)

    def apply(self, doc: Doc) -> Doc:
        """Return a copy of `doc` in which the sentence has this tree."""
        root = self.labels.index(ROOT)
        start = self.heads[root] - root
        end = start + len(self.heads)
        if end > len(doc):
            raise ValueError(f"This parse ends at token {end}, but the Doc has only {len(doc)}.")
        copy = doc.copy()
        arcs = doc.to_array([HEAD, DEP])
        arcs[start:end, 0] = (np.array(self.heads) - np.arange(start, end)).astype(np.uint64)
        arcs[start:end, 1] = [doc.vocab.strings.add(label) for label in self.labels]
        write_attributes(copy, ("HEAD", "DEP"), arcs)
        forget_tree(copy, start, end)
        if self._root_relation != "root":
            named = (start + root, self._root_relation)
            write_root_relations(copy, sorted([*read_root_relations(copy), named]))
        undo_corrections(copy[start:end])
        for correction in self._corrections:
            write_correction(copy[start + correction.token], correction)
        # spaCy drops the boundaries of sentences that have no tree.
        starts = np.where(arcs[:, 1] == 0, doc.to_array("SENT_START"), copy.to_array("SENT_START"))
        write_attributes(copy, ["SENT_START"], starts)
        return copy


def write_arcs(docs: Sequence[Any], bounds: list[int], steps: Any, labels: np.ndarray) -> None:
    """For the tokens of all the Docs, end to end: the step to each one's head, and its label."""
    arcs, names = np.empty((len(labels), 2), dtype=np.uint64), [HEAD, DEP]
    arcs[:, 0], arcs[:, 1] = steps, labels
    for doc, start, end in zip(docs, bounds, bounds[1:]):
        if start < end:
            doc.from_array(names, arcs[start:end])


def write_named_roots(docs: Sequence[Doc], bounds: list[int], named: list[tuple[int, str]]) -> None:
    """`named` is in order, and counts tokens through all the Docs."""
    for index, some in groupby(named, key=lambda root: bisect_right(bounds, root[0]) - 1):
        write_root_relations(docs[index], [(token - bounds[index], name) for token, name in some])


def forget_tree(doc: Doc, start: int, end: int) -> None:
    """Drop what described the old tree of these tokens."""
    clear_confidence(doc, start, end)
    if roots := read_root_relations(doc):
        write_root_relations(doc, [root for root in roots if not start <= root[0] < end])


def best_combinations(scores: np.ndarray, k: int) -> list[tuple[float, tuple[int, ...]]]:
    """The k best ways to choose one tree for each piece, as (total score, ranks)."""
    best: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for row in scores.tolist():
        options = (
            (total + score, (*ranks, rank))
            for place, (total, ranks) in enumerate(best)
            for rank, score in enumerate(row[: k // (place + 1)])
            if score > -np.inf
        )
        best = heapq.nlargest(k, options, key=lambda option: option[0])
    return best
