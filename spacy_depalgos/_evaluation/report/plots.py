"""Accuracy by some property of the gold words, laid out for a line plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..scoring import Evaluation


@dataclass
class Plot:
    title: str
    measure: str
    axis: str
    bins: list[str]
    counts: list[int]
    series: list[list[float]]

    @property
    def ticks(self) -> list[int]:
        """Round percentages that enclose all the values."""
        values = [value for line in self.series for value in line] or [0, 100]
        step = next(step for step in (1, 2, 5, 10, 20) if max(values) - min(values) <= 5 * step)
        low = min(math.floor(min(values) / step) * step, 100 - step)
        high = max(math.ceil(max(values) / step) * step, low + step)
        return list(range(low, high + 1, step))

    def height_of(self, value: float) -> float:
        """The value's place on the axis, from 0 to 1."""
        low, *_, high = self.ticks
        return (value - low) / (high - low)


def make_plots(evaluations: Sequence[Evaluation]) -> list[Plot]:
    gold = evaluations[0]
    attached = [evaluation.attached for evaluation in evaluations]
    families = [evaluation.has_right_children for evaluation in evaluations]
    right_head = "Words with the right head, %"
    return [
        Plot(
            "By arc length",
            right_head,
            "Distance to the gold head, in words",
            *_binned(gold, gold.arc_length, [1, 2, 3, 4, 5, 7, 10, 15], attached),
        ),
        Plot(
            "By sentence length",
            right_head,
            "Words in the sentence",
            *_binned(gold, gold.sentence_length, [1, 6, 11, 16, 21, 31, 41, 51], attached),
        ),
        Plot(
            "By number of children",
            "Words with exactly the right children, %",
            "Gold children of the word",
            *_binned(gold, gold.children, [0, 1, 2, 3, 4, 5, 6, 7], families),
        ),
    ]


def _binned(
    gold: Evaluation, values: np.ndarray, starts: list[int], correct: list[np.ndarray]
) -> tuple[list[str], list[int], list[list[float]]]:
    names = [
        str(start) if end == start + 1 else f"{start}–{end - 1}"
        for start, end in zip(starts, starts[1:])
    ] + [f"{starts[-1]}+"]
    # Bin 0 holds what lies below the first start: the roots, whose arcs have no length.
    tables = [gold.accuracy_by(np.digitize(values, starts), flags) for flags in correct]
    bins = [number for number in tables[0] if number > 0]
    return (
        [names[number - 1] for number in bins],
        [tables[0][number][1] for number in bins],
        [[table[number][0] for number in bins] for table in tables],
    )
