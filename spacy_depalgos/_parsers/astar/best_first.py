"""Runs the A* search of one sentence under a node budget and rejection rules."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._docs.forests import join_roots
from .decoder import Search
from .links import Costs

# No model's costs differ by this much, and a broken constraint costs far more.
_DISOBEDIENCE = 1e6

Tree = tuple[float, list[int]]  # its cost, and the heads of words 1..n; 0 is the root
Rejects = Callable[[list[int]], bool]


class Limits(NamedTuple):
    heuristic: str
    node_budget: int
    max_rejections: int = 1
    single_root: bool = True


class Outcome(NamedTuple):
    """The trees, cheapest first, and what it took to find the first."""

    trees: list[Tree]
    nodes: int
    proven_best: bool
    rejected: int
    all_rejected: bool


def find_trees(
    costs: Costs,
    k: int,
    limits: Limits,
    rejects: Rejects | None = None,
    search: Search | None = None,
) -> Outcome:
    """Up to k trees that `rejects` lets through; if it lets none through, the cheapest anyway.
    A `search` that is given then shows how it went."""
    search = search or Search(limits.heuristic, limits.single_root)
    search.start(*costs)
    accepted: list[Tree] = []
    rejected: list[Tree] = []
    seen: set[tuple[int, ...]] = set()

    def as_new_tree(cost: float, heads: list[int]) -> Tree | None:
        """Several forests may give one tree when their roots are joined; the cheapest counts."""
        if (joined := tuple(join_roots(heads))) in seen:
            return None
        seen.add(joined)
        return cost, list(joined)

    # A tree that costs more than this breaks a constraint that the first tree keeps.
    ceiling = np.inf
    in_a_row, nodes, n_rejected, out_of_nodes = 0, 0, 0, False
    while len(accepted) < k and in_a_row < limits.max_rejections:
        # Each tree found earns the nodes that one more takes at the least.
        tree = search.next_tree(
            limits.node_budget + (len(accepted) + len(rejected)) * len(costs.floors) ** 2
        )
        if not accepted:
            nodes, out_of_nodes = search.n_nodes, tree is None and not search.finished
        if tree is None or tree[0] > ceiling:
            break
        ceiling = min(ceiling, tree[0] + _DISOBEDIENCE)
        if not (tree := as_new_tree(*tree)):
            continue
        in_a_row = in_a_row + 1 if rejects and rejects(tree[1]) else 0
        (rejected if in_a_row else accepted).append(tree)
        n_rejected += not accepted
    if out_of_nodes:
        for tree in search.good_trees():
            ceiling = min(ceiling, tree[0] + _DISOBEDIENCE)
            if tree[0] <= ceiling and (tree := as_new_tree(*tree)):
                (rejected if rejects and rejects(tree[1]) else accepted).append(tree)
                n_rejected += not accepted
    return Outcome((accepted or rejected)[:k], nodes, not out_of_nodes, n_rejected, not accepted)
