"""Counting the words of any amount of text in bounded memory."""

from collections import Counter
from collections.abc import Iterable

_MAX_TYPES = 1_000_000


def add_bounded(counter: Counter, items: Iterable) -> None:
    """Forget the rarer half of the types whenever there are too many."""
    counter.update(items)
    if len(counter) > _MAX_TYPES:
        kept = dict(counter.most_common(_MAX_TYPES // 2))
        counter.clear()
        counter.update(kept)
