"""The states that A* takes from its queue, as a trace shows them."""

from collections.abc import Iterator

from ..._docs.forests import join_roots
from ..traces.steps import Cell, Step
from ..traces.trace import replay
from .best_first import Rejects
from .decoder import Search


def describe(search: Search, tree: list[int], rejects: Rejects | None) -> list[Step]:
    """They end with the way to `tree`, which the search has returned."""
    steps: list[Step] = []
    places, depths = {0: -1}, {0: 0}
    goals: dict[int, list[int]] = {}
    for node, parent, head, child, cost, estimate in search.states():
        places[node], depths[node] = len(steps), depths[parent] + 1
        state: dict[str, Cell] = {"cost": cost, "heuristic": estimate, "total": cost + estimate}
        steps.append(Step("expand", state, (head, child), previous=places[parent]))
        if depths[node] == len(tree):
            heads = goals[places[node]] = [head or 0 for head in replay(steps, len(tree))]
            action = "reject" if rejects and rejects(join_roots(heads)) else "goal"
            steps[-1] = Step(action, state, (head, child), previous=places[parent])
    place = next(place for place, heads in goals.items() if join_roots(heads) == tree)
    if place != len(steps) - 1:
        steps.append(Step("return", previous=place))
    changed = (word for word, head in enumerate(tree) if head != goals[place][word])
    return steps + [Step("join", arc=(tree[word], word + 1)) for word in changed]


def in_search_order(heads: list[int]) -> Iterator[tuple[int, int]]:
    """A tree's (head, child) arcs, depth first and left to right."""
    waiting = [0]
    while waiting:
        if word := waiting.pop():
            yield heads[word - 1], word
        waiting += (child for child in range(len(heads), 0, -1) if heads[child - 1] == word)
