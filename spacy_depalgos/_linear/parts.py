"""Gives the parts of tags and labels their columns in a row of weights."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import accumulate, combinations, cycle

from .tables import LIMITS

_BLOCK = LIMITS["row_block"]
# Narrow rows are quicker, and sharing costs next to no accuracy for this share of all uses.
_RARE_SHARE = 0.02


def assign_columns(
    classes: Sequence[Sequence[Hashable]], counts: Sequence[int], max_width: int
) -> tuple[list[list[int]], int]:
    """Return the columns of each class, given its parts, and the width of a row.

    Rare parts may share the end of the row, each with its own pair of columns.
    """
    frequency: Counter[Hashable] = Counter()
    for parts, count in zip(classes, counts):
        for part in parts:
            frequency[part] += count
    uses = list(accumulate(count for _, count in frequency.most_common()))
    n_common = bisect_left(uses, (1 - _RARE_SHARE) * frequency.total()) + 1
    needed = min(len(frequency), n_common + _BLOCK // 2)
    width = min(max(-(-needed // _BLOCK), 1) * _BLOCK, max_width)
    n_own = width if len(frequency) <= width else width - _BLOCK // 2
    while n_own and len(frequency) > width + (width - n_own) * (width - n_own - 3) // 2:
        n_own -= _BLOCK // 2
    pairs = sorted(combinations(range(n_own, width), 2), key=lambda pair: pair[1] - pair[0])
    shared = cycle(pairs)
    columns = {
        part: (rank,) if rank < n_own else next(shared)
        for rank, (part, _) in enumerate(frequency.most_common())
    }
    unordered = [[column for part in parts for column in columns[part]] for parts in classes]
    return _begin_alike(unordered), width


def _begin_alike(classes: list[list[int]]) -> list[list[int]]:
    """Order each class's columns so that many classes begin alike, and so share their sums."""
    left = [list(columns) for columns in classes]
    ordered: list[list[int]] = [[] for _ in classes]
    groups = [list(range(len(classes)))]
    while groups:
        group = groups.pop()
        for column, _ in Counter(at for index in group for at in left[index]).most_common(1):
            having = [index for index in group if column in left[index]]
            groups += [having, [index for index in group if column not in left[index]]]
            for index in having:
                left[index].remove(column)
                ordered[index].append(column)
    return ordered


def spare_columns(
    columns: Sequence[Sequence[int]], width: int, count: int
) -> tuple[list[list[int]], int]:
    """Columns of their own for `count` new classes, and the width that a row then needs.

    Rows overlap in the table, so a wider row leaves the old columns where they are. When a row can
    grow no more, each class takes a pair from its end.
    """
    first = 1 + max(column for own in columns for column in own)
    spare = [[column] for column in range(first, min(first + count, LIMITS["width"]))]
    pairs = list(combinations(range(LIMITS["width"] - 2 * _BLOCK, LIMITS["width"]), 2))
    for index in range(len(columns) + len(spare), len(columns) + count):
        spare.append(list(pairs[index * 67 % len(pairs)]))
    return spare, max(width, min(-(-(first + count) // _BLOCK) * _BLOCK, LIMITS["width"]))
