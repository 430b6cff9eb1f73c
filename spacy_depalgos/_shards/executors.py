"""Starting workers: the command's own process, a pool of others, or a cluster."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from .workers import SHARDS_PER_WORKER, Workers

_MOST_ON_WINDOWS = 61  # its limit for a process pool


def start_workers(count: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    if count < 1:
        raise ValueError(f"--workers must be at least 1, not {count}")
    if scheduler is not None:
        if count > 1:
            raise ValueError("give --workers or --scheduler, not both: a cluster has its workers")
        from .cluster import cluster_workers  # asyncio is slow to import

        return cluster_workers(scheduler)
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    return _processes(count) if count > 1 else nullcontext(Workers(_submit_here, lambda: 1))


def _submit_here(function: Callable[..., Any], *arguments: object) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, initializer=_follow_parent)
    try:
        yield Workers(pool.submit, lambda: count * SHARDS_PER_WORKER)
    except BrokenProcessPool:
        raise ChildProcessError(
            "a worker process died, perhaps for lack of memory; run the command again, with fewer "
            "--workers if need be"
        ) from None
    except BaseException:
        # Do not make an error or Ctrl-C wait for the shards under way.
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and exit when it does, even if it is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
