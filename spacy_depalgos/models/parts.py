"""Gives the parts of tags and labels their columns in a row of weights."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import combinations, cycle

from .._decoders.tables import LIMITS

_BLOCK = LIMITS["row_block"]


def assign_columns(
    classes: Sequence[Sequence[Hashable]], counts: Sequence[int], max_width: int
) -> tuple[list[list[int]], int]:
    """Return the columns of each class, given its parts, and the width of a row.

    If there are too many parts, the rarest share the last block, each with its own pair of columns.
    """
    frequency: Counter[Hashable] = Counter()
    for parts, count in zip(classes, counts):
        for part in parts:
            frequency[part] += count
    width = min(max(-(-len(frequency) // _BLOCK), 1) * _BLOCK, max_width)
    n_own = width if len(frequency) <= width else width - _BLOCK // 2
    while n_own and len(frequency) > width + (width - n_own) * (width - n_own - 3) // 2:
        n_own -= _BLOCK // 2
    pairs = sorted(combinations(range(n_own, width), 2), key=lambda pair: pair[1] - pair[0])
    shared = cycle(pairs)
    columns = {
        part: (rank,) if rank < n_own else next(shared)
        for rank, (part, _) in enumerate(frequency.most_common())
    }
    return [[column for part in parts for column in columns[part]] for parts in classes], width
