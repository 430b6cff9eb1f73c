"""Runs a decoder over the sentences of a batch in several threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np

from .._decoders.arrays import Batch

Result = TypeVar("Result")
# More parts than threads, because equal numbers of words can take unequal time.
_PARTS_PER_THREAD = 8
_MIN_WORDS_PER_PART = 200


@cache
def _pool(size: int, process: int) -> ThreadPoolExecutor:
    """Kept, because a new thread is slow to get a core of its own. A fork needs its own pool."""
    return ThreadPoolExecutor(size)


def map_parts(work: Callable[[Batch, slice], Result], batch: Batch, n_threads: int) -> list[Result]:
    """Call `work(part, its words in the batch)` on consecutive parts, and keep their order."""
    n_parts = min(n_threads * _PARTS_PER_THREAD, batch.n_words // _MIN_WORDS_PER_PART)
    if n_threads == 1 or n_parts < 2:
        return [work(batch, slice(0, batch.n_words))]
    cuts = np.unique(np.searchsorted(batch.offsets, np.linspace(0, batch.n_words, n_parts + 1)))

    results: dict[int, Result] = {}
    waiting = iter(range(len(cuts) - 1))

    def drain() -> None:
        for part in waiting:
            first, end = cuts[part : part + 2]
            words = slice(batch.offsets[first], batch.offsets[end])
            results[part] = work(batch.select(np.arange(first, end)), words)

    # This thread works too: it is already running, and a batch takes only milliseconds.
    others = [_pool(n_threads - 1, os.getpid()).submit(drain) for _ in range(n_threads - 1)]
    drain()
    for other in others:
        if not other.cancel():
            other.result()
    return [results[part] for part in sorted(results)]
