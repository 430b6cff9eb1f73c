"""Holding a part of the training data out."""

from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")
_HELD_OUT_EVERY = 10
_RUN = 10


def hold_out(
    items: Sequence[Item], origin: object, folds: int = _HELD_OUT_EVERY, fold: int = -1
) -> tuple[list[Item], list[Item]]:
    """The rest to train on, and one fold in runs from all over, since neighbours share topics."""
    if len(items) < 2:
        raise ValueError(
            f"{origin} has {len(items)} sentence(s), too few to train on and to score."
        )
    run = min(max(len(items) // folds // _RUN, 1), _RUN)
    every = min(folds, len(items))
    parts: tuple[list[Item], list[Item]] = [], []
    for number, item in enumerate(items):
        parts[number // run % every == fold % every].append(item)
    return parts
