"""The three places where shards can run, behind the standard library's Executor."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NamedTuple

_SHARDS_PER_WORKER = 4
_SECONDS_TO_CONNECT = 30


class Workers(NamedTuple):
    executor: Executor
    capacity: Callable[[], int]
    """How many shards to have under way: enough to keep all busy, few enough to bound memory.

    It raises an error if the workers can no longer be reached.
    """


def start_workers(workers: int, scheduler: str | None) -> AbstractContextManager[Workers]:
    if workers < 1:
        raise ValueError(f"--workers must be at least 1, not {workers}")
    if scheduler is not None:
        if workers > 1:
            raise ValueError(
                "give --workers or --scheduler, not both: a cluster has its own workers"
            )
        return _cluster(scheduler)
    return _processes(workers) if workers > 1 else nullcontext(Workers(_InProcess(), lambda: 1))


class _InProcess(Executor):
    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*args, **kwargs))
        return future


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, initializer=_follow_parent)
    try:
        yield Workers(pool, lambda: count * _SHARDS_PER_WORKER)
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


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except OSError as error:
        raise ConnectionError(
            f"no Dask scheduler answers at {address} ({error}); `dask scheduler` starts one"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
        except TimeoutError:
            raise ConnectionError(
                f"the scheduler has no workers; `dask worker {address}` starts one"
            ) from None

        def capacity() -> int:
            if client.status != "running":
                raise CommClosedError("lost the scheduler")
            return max(1, sum(client.nthreads().values())) * _SHARDS_PER_WORKER

        try:
            yield Workers(client.get_executor(pure=False), capacity)
        except (KilledWorker, CancelledError, CommClosedError) as error:
            # Dask would log a traceback as it gives up reconnecting.
            logging.getLogger("distributed").setLevel(logging.CRITICAL)
            logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
            raise ConnectionError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}); see its logs, "
                "and run the command again"
            ) from None
