"""Held-out sentences, and whether a change does better on them than chance would."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..data.annotated import Annotated
from ..data.splits import hold_out

# With fewer, a loss of half a point of LAS would often pass for a gain.
_WORDS_TO_JUDGE = 3000
_FEWEST_FOLDS, _MOST_FOLDS = 3, 10
_DEVIATIONS = 2


class Base(NamedTuple):
    """The pipeline that is adapted, and what each trial needs besides its sentences."""

    name: str
    raw: Path | None  # text on which it rehearses what it knows
    seed: int


class Trial(NamedTuple):
    train: Sequence[Annotated]
    held_out: Sequence[Annotated]


def plan_trials(items: Sequence[Annotated], dev: Sequence[Annotated]) -> Iterator[Trial]:
    """The dev set, and then folds of the training data, until enough words have been held out."""
    judged = _count_words(dev)
    if dev:
        yield Trial(items, dev)
    folds = min(max(_count_words(items) // _WORDS_TO_JUDGE, _FEWEST_FOLDS), _MOST_FOLDS, len(items))
    for fold in range(folds if folds > 1 else 0):
        if judged >= _WORDS_TO_JUDGE:
            return
        yield (trial := Trial(*hold_out(items, "The data", folds, fold)))
        judged += _count_words(trial.held_out)


def _count_words(items: Sequence[Annotated]) -> int:
    return sum(len(item.sentence.words) for item in items)


@dataclass
class Tally:
    """Errors of one kind, before and after a change."""

    before: int = 0
    mended: int = 0
    made: int = 0

    def add(self, before: set, after: set) -> None:
        self.before += len(before)
        self.mended += len(before - after)
        self.made += len(after - before)

    @property
    def gain(self) -> int:
        return self.mended - self.made

    @property
    def is_better(self) -> bool:
        """By McNemar's test."""
        return self.gain > 0 and self.gain**2 >= _DEVIATIONS**2 * (self.mended + self.made)

    def __str__(self) -> str:
        return f"{self.before:,} errors before, {self.before - self.gain:,} after"
