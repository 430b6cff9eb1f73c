"""Runs a decoder over the sentences of a batch in several threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from .._decoders.arrays import Batch

Result = TypeVar("Result")
# More parts than threads, because equal numbers of words can take unequal time.
_PARTS_PER_THREAD = 4
_MIN_WORDS_PER_PART = 200


def map_parts(work: Callable[[Batch, slice], Result], batch: Batch, n_threads: int) -> list[Result]:
    """Call `work(part, its words in the batch)` on consecutive parts, and keep their order."""
    n_parts = min(n_threads * _PARTS_PER_THREAD, batch.n_words // _MIN_WORDS_PER_PART)
    if n_threads == 1 or n_parts < 2:
        return [work(batch, slice(0, batch.n_words))]
    cuts = np.unique(np.searchsorted(batch.offsets, np.linspace(0, batch.n_words, n_parts + 1)))

    def run(first: int, end: int) -> Result:
        words = slice(batch.offsets[first], batch.offsets[end])
        return work(batch.select(np.arange(first, end)), words)

    with ThreadPoolExecutor(n_threads) as pool:
        return list(pool.map(run, cuts[:-1], cuts[1:]))
