"""Projective trees by enumeration, and sentences and weights drawn at random."""

from functools import cache

import numpy as np

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import N_MARKS, Columns

COLUMNS = Columns(["TAG", "POS"], ["POS", "TAG"])


@cache
def forests(first, end, head):
    """The heads of words first..end - 1, for every projective way to hang them under `head`."""
    if first == end:
        return [()]
    return [
        (*left, head, *right, *rest)
        for stop in range(first + 1, end + 1)
        for child in range(first, stop)
        for left in forests(first, child, child)
        for right in forests(child + 1, stop, child)
        for rest in forests(stop, end, head)
    ]


def projective_trees(length):
    return [heads for heads in forests(1, length + 1, 0) if heads.count(0) == 1]


def random_batch(random, lengths, n_types=1000):
    types = random.integers(1 << 32, size=(n_types, COLUMNS.count), dtype=np.uint32)
    types[:, :N_MARKS] = 0
    return Batch(types[random.integers(n_types, size=sum(lengths))], np.cumsum([0, *lengths]))


def randomize(model, widths, random):
    model.allocate(widths, COLUMNS)
    for name in widths:
        table = model.tables[name]
        table.set_param("W", random.integers(-127, 128, len(table.get_param("W")), dtype=np.int8))
        table.set_param("scale", np.array([2.0**-9], dtype=np.float32))
    return model
