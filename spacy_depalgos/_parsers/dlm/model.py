"""From counts to buckets: the mapping function of Chen, Zhang and Li (2012)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .counts import RECORD, CountsFile, Level, starts_of_runs
from .events import HISTORY_SHIFT, LARGEST_ORDER, TABLE_SHIFT, UNITS, Buckets

BUCKET_NAMES = ("unseen", "top 10%", "top 30%", "rest")
_TOP_SHARES = (0.1, 0.3)
# Probabilities are ranked through a histogram, so that no table need fit in memory.
_BINS_PER_NAT, _N_BINS = 512, 1 << 14
_N_TABLES = 1 << (64 - TABLE_SHIFT)
_SLOTS_PER_EVENT = 1.5


class Events(NamedTuple):
    keys: np.ndarray
    counts: np.ndarray
    history_counts: np.ndarray

    @property
    def bins(self) -> np.ndarray:
        """Each event's place in the histograms of all tables, the likeliest first."""
        steps = np.log(self.history_counts / self.counts) * _BINS_PER_NAT
        tables = (self.keys >> np.uint64(TABLE_SHIFT)).astype(np.intp)
        return tables * _N_BINS + np.minimum(steps, _N_BINS - 1).astype(np.intp)


def read_events(file: CountsFile, levels: Sequence[Level], min_count: int) -> Iterator[Events]:
    """Stream the events of these levels that were seen at least `min_count` times."""
    wanted = np.zeros((_N_TABLES // LARGEST_ORDER // 2, LARGEST_ORDER, 2), dtype=bool)
    for unit, order in levels:
        wanted[UNITS.index(unit), order - 1] = True
    for block in _whole_histories(file, wanted.ravel()):
        keys, counts = block["key"], block["count"]
        starts = starts_of_runs(keys >> np.uint64(HISTORY_SHIFT))
        totals = np.add.reduceat(counts, starts, dtype=np.int64)
        totals = np.repeat(totals, np.diff(starts, append=len(keys)))
        frequent = counts >= min_count
        yield Events(keys[frequent], counts[frequent], totals[frequent])


def _whole_histories(file: CountsFile, wanted: np.ndarray) -> Iterator[np.ndarray]:
    unfinished = np.empty(0, dtype=RECORD)
    for block in file.blocks():
        block = block.compress(wanted[block["key"] >> np.uint64(TABLE_SHIFT)])
        if len(block):
            block = np.concatenate([unfinished, block])
            last = starts_of_runs(block["key"] >> np.uint64(HISTORY_SHIFT))[-1]
            unfinished = block[last:]
            yield block[:last]
    yield unfinished


def build_buckets(file: CountsFile, levels: Sequence[Level], min_count: int) -> Buckets:
    """Each side of each level is ranked on its own. Equally likely events share a bucket."""
    histogram = np.zeros(_N_TABLES * _N_BINS, dtype=np.int64)
    for events in read_events(file, levels, min_count):
        histogram += np.bincount(events.bins, minlength=len(histogram))
    tables = histogram.reshape(_N_TABLES, _N_BINS)
    likelier, sizes = tables.cumsum(axis=1) - tables, tables.sum(axis=1, keepdims=True)
    bucket_of_bin = np.ones(tables.shape, dtype=np.uint32)
    for share in _TOP_SHARES:
        bucket_of_bin += likelier >= share * sizes
    buckets = Buckets(np.zeros(int(sizes.sum() * _SLOTS_PER_EVENT) + 1, dtype=np.uint32), levels)
    for events in read_events(file, levels, min_count):
        buckets.insert(events.keys, bucket_of_bin.take(events.bins))
    return buckets
