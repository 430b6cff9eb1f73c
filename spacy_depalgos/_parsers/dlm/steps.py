"""The events of a dependency language model, as a trace shows them."""

from collections.abc import Iterator, Sequence

from ..graph.steps import Event
from ..traces.steps import Cell, Step
from .counts import Level
from .model import BUCKET_NAMES


def describe_events(
    heads: Sequence[int | None],
    events: Sequence[Event],
    levels: Sequence[Level],
) -> Iterator[Step]:
    """Each unit has the classes of its orders, from the lowest."""
    for child, (head, (earlier, buckets, score)) in enumerate(zip(heads, events), 1):
        assert head is not None
        classes: dict[str, list[str]] = {}
        for (unit, _), bucket in zip(levels, buckets):
            classes.setdefault(unit, []).append(BUCKET_NAMES[bucket])
        state: dict[str, Cell] = {"head": (head,), "earlier": tuple(earlier), "child": (child,)}
        state |= {unit: ", ".join(names) for unit, names in classes.items()}
        yield Step("right" if head < child else "left", state, score=score, stage="events")
