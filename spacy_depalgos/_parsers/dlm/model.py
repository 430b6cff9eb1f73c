"""From counts to buckets: the mapping function of Chen, Zhang and Li (2012)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .counts import RECORD, CountsFile, Level, starts_of_runs
from .events import HISTORY_SHIFT, LARGEST_ORDER, TABLE_SHIFT, UNITS, Buckets

BUCKET_NAMES = ("unseen", "top 10%", "top 30%", "rest")
_TOP_SHARES = (0.1, 0.3)
# Probabilities are ranked through a histogram, so that no table need fit in memory.
_BINS_PER_NAT, _N_BINS, _N_TIES = 512, 1 << 14, 1 << 13
_N_TABLES = 1 << (64 - TABLE_SHIFT)
_SLOTS_PER_EVENT = 1.5


class Events(NamedTuple):
    keys: np.ndarray
    counts: np.ndarray
    history_counts: np.ndarray

    @property
    def tables(self) -> np.ndarray:
        return (self.keys >> np.uint64(TABLE_SHIFT)).astype(np.intp)

    @property
    def ties(self) -> np.ndarray:
        """The order within a bin: the more frequent first, and then by six bits of a hash."""
        frequency = np.minimum(np.log2(self.counts) * 8, _N_TIES // 64 - 1).astype(np.intp)
        by_hash = (self.keys * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(58)).astype(np.intp)
        return _N_TIES - 1 - 64 * frequency - by_hash

    @property
    def bins(self) -> np.ndarray:
        """Each event's place in the histograms of all tables, the likeliest first."""
        steps = np.log(self.history_counts / self.counts) * _BINS_PER_NAT
        return self.tables * _N_BINS + np.minimum(steps, _N_BINS - 1).astype(np.intp)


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


def least_count(file: CountsFile, levels: Sequence[Level], min_count: int, most: int) -> int:
    """The lowest `min_count`, from the given one up, that leaves at most `most` events."""
    by_count = np.zeros(_N_BINS, dtype=np.int64)
    for events in read_events(file, levels, min_count):
        by_count += np.bincount(events.counts.clip(max=_N_BINS - 1), minlength=_N_BINS)
    return max(int(np.count_nonzero(by_count[::-1].cumsum() > most)), min_count)


def build_buckets(file: CountsFile, levels: Sequence[Level], min_count: int) -> Buckets:
    """Each side of each level is ranked on its own: by probability, then by count, then by hash."""
    by_bin = np.zeros((_N_TABLES, _N_BINS), dtype=np.int64)
    for events in read_events(file, levels, min_count):
        by_bin += np.bincount(events.bins, minlength=by_bin.size).reshape(by_bin.shape)
    sizes, tables = by_bin.sum(axis=1), np.arange(_N_TABLES)
    # For each bound between buckets and each table: the bin where it falls, and the room in it.
    wanted = np.outer(_TOP_SHARES, sizes)
    edges = (by_bin.cumsum(axis=1) < wanted[:, :, None]).sum(axis=2)
    room = wanted - (by_bin.cumsum(axis=1) - by_bin)[tables, edges]
    edges += tables * _N_BINS
    by_tie = np.zeros((len(edges), _N_TABLES, _N_TIES), dtype=np.int64)
    for events in read_events(file, levels, min_count):
        for histogram, is_at_edge in zip(by_tie, events.bins == edges[:, events.tables]):
            np.add.at(histogram, (events.tables[is_at_edge], events.ties[is_at_edge]), 1)
    last_ranks = edges * _N_TIES + (by_tie.cumsum(axis=2) < room[:, :, None]).sum(axis=2)
    buckets = Buckets(np.zeros(int(sizes.sum() * _SLOTS_PER_EVENT) + 1, dtype=np.uint32), levels)
    for events in read_events(file, levels, min_count):
        is_after = events.bins * _N_TIES + events.ties > last_ranks[:, events.tables]
        buckets.insert(events.keys, 1 + is_after.sum(axis=0, dtype=np.uint32))
    return buckets
