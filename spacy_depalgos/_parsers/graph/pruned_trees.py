"""N-best lists without the penalty that the search gives a pruned arc, which is no score."""

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._linear.tables import Tables
from .arcs import score_arcs


def score_truly(
    trees: Trees, tables: Tables, batch: Batch, threshold: float, projective: bool
) -> None:
    """Leave out the trees that have more pruned arcs than the first. If even that one needs some,
    as for a constraint, give those arcs their full scores."""
    for piece, (scores, kept) in enumerate(score_arcs(tables, batch, threshold, projective)):
        heads = trees.heads[:, batch.offsets[piece] : batch.offsets[piece + 1]]
        arcs, totals = (heads, np.arange(1, len(kept))), trees.scores[piece]
        n_pruned = np.count_nonzero(~kept[arcs], axis=1)
        totals[n_pruned > n_pruned[0]] = -np.inf
        if n_pruned[0]:
            [(full, _)] = score_arcs(tables, batch.between(piece, piece + 1), 0, projective)
            totals += (full[arcs] - scores[arcs]).sum(axis=1, where=~kept[arcs])
            totals[totals > totals[0]] = -np.inf  # The first must stay the Doc's own tree.
        order = np.argsort(-totals, kind="stable")
        heads[:], totals[:] = heads[order], totals[order]
