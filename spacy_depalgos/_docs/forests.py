"""Making one tree of a sentence that has several roots."""

from collections import Counter
from typing import TypeVar

Head = TypeVar("Head", int, int | None)


def join_roots(heads: list[Head]) -> list[Head]:
    """Hang further roots under the one that dominates most words (the first, in a tie).

    Heads count from 1. A root has 0, and a word whose head is unknown has None.
    """
    roots = [number for number, head in enumerate(heads, 1) if head == 0]
    if len(roots) < 2:
        return heads
    tops = list(range(len(heads) + 1))
    for number, head in enumerate(heads, 1):
        if head:
            tops[number] = head
    for _ in range(len(heads).bit_length()):
        tops = [tops[top] for top in tops]
    root = max(roots, key=Counter(tops).__getitem__)
    return [root if head == 0 and n != root else head for n, head in enumerate(heads, 1)]
