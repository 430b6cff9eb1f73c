"""Runs the sentences of a batch, or other tasks, in several threads.

The other threads get only arrays. Sharing out whole Docs is slower, since Python code that takes
turns on two cores keeps losing its caches.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from functools import cache, partial
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from .._docs.arrays import Batch

Result = TypeVar("Result")
# The fewest words that are worth a part: for a parser's search, and for one decision a word.
SEARCH_PART, CLASSIFIER_PART = 150, 1500
_THREAD_NAME = "depalgos"
_pools: dict[int, ThreadPoolExecutor] = {}


def count_cores() -> int:
    """Those that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_parts(
    work: Callable[[Batch, slice], Result], batch: Batch, n_threads: int, least: int
) -> Callable[[], list[Result]]:
    """Have other threads start `work(part, its words in the batch)` on runs of sentences.

    The function returned makes its caller the last thread, and gives the results in order.
    """
    if n_threads == 1 or batch.n_words < 2 * least:
        return lambda: [work(batch, slice(0, batch.n_words))]

    def run(first: int, end: int) -> Result:
        return work(batch.between(first, end), slice(batch.offsets[first], batch.offsets[end]))

    cuts = _cut(batch.offsets, n_threads, least)
    return start_tasks([partial(run, *bounds) for bounds in pairwise(cuts)], n_threads)


def on_two_cores(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    """Return the tasks' results. A second thread takes some, if there is a core for it."""
    return start_tasks(tasks, min(count_cores(), len(tasks), 2))()


def one_blas_thread() -> AbstractContextManager:
    """Within the block, NumPy's own threads do not spin on the core that `on_two_cores` needs."""
    return _blas().limit(limits=1)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController  # which only training needs

    return ThreadpoolController().select(user_api="blas")


def start_tasks(
    tasks: Sequence[Callable[[], Result]], n_threads: int
) -> Callable[[], list[Result]]:
    """As `start_parts`, for any tasks. Each thread takes the next one when it is free."""
    results: list[Future[Result]] = [Future() for _ in tasks]
    waiting = iter(list(zip(results, tasks)))

    def drain() -> None:
        for result, task in waiting:
            try:
                result.set_result(task())
            except BaseException as error:
                result.set_exception(error)
                if not isinstance(error, Exception):
                    raise

    def finish() -> list[Result]:
        drain()
        return [result.result() for result in results]

    # A pool that has just been stopped takes no work, and `finish` then does it all.
    with suppress(RuntimeError):
        for _ in range(n_threads - 1):
            _pool(n_threads - 1).submit(drain)
    return finish


def _cut(offsets: np.ndarray, n_threads: int, least: int) -> list[int]:
    """Parts that shrink: few, since each has a fixed cost, but all threads end at about once."""
    cuts = [0]
    while left := offsets[-1] - offsets[cuts[-1]]:
        size = left if left < 2 * least else max(left // (n_threads + 1), least)
        cuts.append(int(offsets.searchsorted(offsets[cuts[-1]] + size)))
    return cuts


def _pool(size: int) -> ThreadPoolExecutor:
    """Kept, because a new thread is slow to get a core of its own."""
    return _pools.get(size) or _pools.setdefault(size, ThreadPoolExecutor(size, _THREAD_NAME))


def _stop_pools() -> None:
    """A fork copies only its own thread, and Python 3.12 and later warn if there are others."""
    ours = [thread for thread in threading.enumerate() if thread.name.startswith(_THREAD_NAME)]
    for size in list(_pools):
        if pool := _pools.pop(size, None):
            pool.shutdown()
    # In Python 3.12 a thread that has been joined is still ending, and Linux counts it.
    for _ in range(100):
        if not any(os.path.exists(f"/proc/self/task/{thread.native_id}") for thread in ours):
            break
        time.sleep(0.001)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_stop_pools, after_in_child=_pools.clear)
