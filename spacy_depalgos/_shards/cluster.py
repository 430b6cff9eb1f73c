"""Workers on a Dask cluster, each checked for this package before it runs anything of it."""

import asyncio
import logging
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from .._catalog.versions import package_version
from .workers import SHARDS_PER_WORKER, Workers

_SECONDS_TO_CONNECT = 30


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, asyncio.TimeoutError) as error:
        raise ConnectionError(
            f"no Dask scheduler answers at {address} ({error}); `dask scheduler` starts one"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
        except (TimeoutError, asyncio.TimeoutError):  # They differ before Python 3.11.
            raise ConnectionError(
                f"the scheduler has no workers; `dask worker {address}` starts one"
            ) from None

        def capacity() -> int:
            if client.status != "running":
                raise CommClosedError("lost the scheduler")
            return max(1, sum(client.nthreads().values())) * SHARDS_PER_WORKER

        executor, guarded = client.get_executor(pure=False), _guard(package_version())

        def submit(*call: object) -> Future[Any]:
            return executor.submit(guarded, pickle.dumps(call))

        try:
            yield Workers(submit, capacity)
        except (KilledWorker, CancelledError, CommClosedError) as error:
            # Dask would log a traceback as it gives up reconnecting.
            logging.getLogger("distributed").setLevel(logging.CRITICAL)
            logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
            raise ConnectionError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}); see its logs, "
                "and run the command again"
            ) from None


def _guard(wanted: str) -> Callable[[bytes], Any]:
    """A nested function is sent as code, so the scheduler and the workers can read it without this
    package. It must use no global name. It runs with every task, and so on late workers too."""

    def run_checked(pickled: bytes) -> Any:
        import pickle
        import platform
        import sys
        from importlib import import_module

        try:
            versions = import_module("spacy_depalgos._catalog.versions")
            found = f"has version {versions.package_version()}"
        except (ImportError, AttributeError) as error:
            found = f"has an older one or none ({error})"
        if found != f"has version {wanted}":
            raise ValueError(
                f"every worker needs spacy-depalgos {wanted}, but one on {platform.node()} "
                f"{found}; install it for {sys.executable} there, and start that worker again"
            )
        function, *arguments = pickle.loads(pickled)
        return function(*arguments)

    return run_checked
