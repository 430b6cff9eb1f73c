"""The items of Eisner's chart, as a trace shows them."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..traces.steps import Step, best_rivals

# In the order of the Shape enum of eisner.pxd.
_SHAPES = ("left half", "right half", "arc", "siblings")
Item = tuple[int, int, int, float]  # its shape, head, end and score
Event = tuple[list[int], list[int], float]  # the earlier children, the buckets and the score


def describe_items(items: Iterable[Item]) -> Iterator[Step]:
    """An item's score is that of all that it holds."""
    for shape, head, end, score in items:
        state = {"head": (head,), "span": tuple(range(min(head, end), max(head, end) + 1))}
        yield Step(_SHAPES[shape], state, (head, end) if _SHAPES[shape] == "arc" else None, score)


def describe_arcs(heads: list[int], scores: np.ndarray, words: list[str]) -> Iterator[Step]:
    """For Chu-Liu-Edmonds, which has no chart: each word's head, and its best rivals."""
    names = ["ROOT", *words]
    for child, head in enumerate(heads, 1):
        own = dict(enumerate(scores[:, child].tolist()))
        rivals = tuple((f"arc from {names[other]}", s) for other, s in best_rivals(own, head))
        yield Step("arc", {"word": (child,)}, (head, child), own[head], rivals)
