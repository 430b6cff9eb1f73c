"""Holding a part of the training data out."""

from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")
_HELD_OUT_EVERY = 10
_RUN = 10


def hold_out(items: Sequence[Item], origin: object) -> tuple[list[Item], list[Item]]:
    """Nine tenths to train on, and a tenth in runs from all over, since neighbours share topics."""
    if len(items) < 2:
        raise ValueError(
            f"{origin} has {len(items)} sentence(s), too few to train on and to score."
        )
    run = min(max(len(items) // _HELD_OUT_EVERY // _RUN, 1), _RUN)
    every = min(_HELD_OUT_EVERY, len(items))
    parts: tuple[list[Item], list[Item]] = [], []
    for number, item in enumerate(items):
        parts[number // run % every == every - 1].append(item)
    return parts
