"""One step of a parser. Words are numbered from 1, and 0 is the root."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

SEARCH = "search"
_RIVALS = 3
_Action = TypeVar("_Action")
Cell = tuple[int, ...] | int | float | str


@dataclass(frozen=True)
class Step:
    """
    state:    what the parser sees before the step; a tuple holds the numbers of words
    arc:      the (head, child) that it adds
    rivals:   the best other actions, with their scores
    stage:    the part of the algorithm that it belongs to
    previous: the index of the step that it goes on from, or -1 for the start; None if that is the
              step before it
    """

    action: str
    state: Mapping[str, Cell] = field(default_factory=dict)
    arc: tuple[int, int] | None = None
    score: float | None = None
    rivals: tuple[tuple[str, float], ...] = ()
    stage: str = SEARCH
    previous: int | None = None


def best_rivals(
    scores: Mapping[_Action, float], chosen: _Action
) -> tuple[tuple[_Action, float], ...]:
    """Of the actions that are allowed."""
    rivals = (item for item in scores.items() if item[0] != chosen and item[1] > float("-inf"))
    return tuple(sorted(rivals, key=lambda item: -item[1])[:_RIVALS])
