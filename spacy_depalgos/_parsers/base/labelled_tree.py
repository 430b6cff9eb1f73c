"""One labelled tree, as `nbest` gives it."""

from dataclasses import dataclass, field, replace

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.tokens import Doc

from ..._docs.attributes import write_attributes
from ..._docs.contractions import Expansion
from ..._docs.conventions import ROOT
from ..._docs.root_relations import read_root_relations, write_root_relations
from ..confidence.extensions import clear_confidence
from ..tree_rules.retagging import Correction, undo_corrections, write_correction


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


def contracted_parses(parses: list[Parse], expansion: Expansion, first: int) -> list[Parse]:
    """Trees over the words from `first` on, as the distinct trees that they give over tokens."""
    distinct: dict[tuple[int, ...], Parse] = {}
    for parse in parses:
        heads, carriers = expansion.contract_arcs(np.array(parse.heads), first)
        token_of = {word: token for token, word in enumerate(carriers.tolist())}
        corrections = [
            correction._replace(token=token_of[correction.token])
            for correction in parse._corrections
            if correction.token in token_of
        ]
        labels = [parse.labels[word] for word in token_of]
        tree = replace(parse, heads=heads.tolist(), labels=labels, _corrections=tuple(corrections))
        distinct.setdefault(tuple(tree.heads), tree)
    return list(distinct.values())


def forget_tree(doc: Doc, start: int, end: int) -> None:
    """Drop what described the old tree of these tokens."""
    clear_confidence(doc, start, end)
    if roots := read_root_relations(doc):
        write_root_relations(doc, [root for root in roots if not start <= root[0] < end])
