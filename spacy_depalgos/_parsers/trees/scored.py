"""Gold trees with a network's scores, from which a stacked parser learns."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from spacy.strings import StringStore


class ScoredTrees(NamedTuple):
    values: Mapping[str, np.ndarray]  # ORTH and the network's tags, for each word
    strings: StringStore
    arcs: Sequence[np.ndarray]  # for each sentence, log probabilities [head, child]
    heads: np.ndarray
    classes: np.ndarray  # among the network's relations

    @property
    def offsets(self) -> np.ndarray:
        return np.cumsum([0, *(len(scores) - 1 for scores in self.arcs)])

    @classmethod
    def join(cls, parts: Sequence["ScoredTrees"]) -> "ScoredTrees":
        values, strings, arcs, heads, classes = zip(*parts)
        joined = {name: np.concatenate([some[name] for some in values]) for name in values[0]}
        matrices = [scores for some in arcs for scores in some]
        return cls(joined, strings[0], matrices, np.concatenate(heads), np.concatenate(classes))
