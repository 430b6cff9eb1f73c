"""Workers on this machine: the command's own process, or a pool of others."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple

SHARDS_PER_WORKER = 4
_MOST_ON_WINDOWS = 61  # its limit for a process pool


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]
    """How many shards to have under way: enough to keep all busy, few enough to bound memory.

    It raises an error if the workers can no longer be reached.
    """


def local_workers(count: int) -> AbstractContextManager[Workers]:
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    return _processes(count) if count > 1 else nullcontext(Workers(_submit_here, lambda: 1))


def _submit_here(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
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
