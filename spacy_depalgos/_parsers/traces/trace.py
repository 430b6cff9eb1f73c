"""All the steps of one parse. Words are numbered from 1, and 0 is the root."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from .steps import SEARCH, Step
from .table import format_trace


@dataclass(frozen=True)
class Trace:
    """`heads` and `labels` are those of the finished tree. The `oracle` has no labels."""

    algorithm: str
    words: list[str]
    steps: list[Step]
    heads: list[int]
    labels: list[str]
    oracle: "Trace | None" = None

    def replay(self, step: int = -1) -> list[int | None]:
        """Return each word's head after this step, or None if it has none yet."""
        return replay(self.steps, len(self.words), step)

    @property
    def departure(self) -> int | None:
        """The first step of the search, on the way to its tree, that the oracle does not take."""
        if self.oracle is None:
            return None
        allowed = set(map(_identity, self.oracle.steps))
        path = (index for index in _path(self.steps, -1) if self.steps[index].stage == SEARCH)
        return next((index for index in path if _identity(self.steps[index]) not in allowed), None)

    def __str__(self) -> str:
        return format_trace(self)


def replay(steps: Sequence[Step], length: int, last: int = -1) -> list[int | None]:
    heads: list[int | None] = [None] * length
    for head, child in filter(None, (steps[index].arc for index in _path(steps, last))):
        heads[child - 1] = head
    return heads


def _path(steps: Sequence[Step], last: int) -> list[int]:
    """The steps that lead to the `last`, and that one."""
    path, index = [], range(len(steps))[last]
    while index >= 0:
        path.append(index)
        previous = steps[index].previous
        index = index - 1 if previous is None else previous
    return path[::-1]


def _identity(step: Step) -> Hashable:
    """A step without its scores."""
    return step.action, step.arc, *(v for v in step.state.values() if isinstance(v, tuple))
