"""Mapping a job over shards: in order, in bounded memory, with progress, and resumable."""

import gc
import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

from tqdm import tqdm

from .._core.files import STANDARD_STREAM, atomic_write
from .executors import start_workers
from .inputs import SHARD_SUFFIX, Inputs, Shard

Job = Callable[[Shard], bytes]
_SECONDS_BETWEEN_CHECKS = 5


class _Task(NamedTuple):
    future: Future[bytes]
    input_bytes: int


class ShardedRun:
    """A context in which a command maps jobs over its input and writes `output`.

    Each shard's result is kept in the folder OUTPUT.shards, under a name made from the job and the
    shard's content. The folder goes when the block ends well; after a failure or a kill it stays,
    and the next run takes from it what still applies. Only this process touches the folder, so
    workers need no shared disk for it.
    """

    def __init__(
        self,
        output: str | Path | None,
        *,
        workers: int = 1,
        scheduler: str | None = None,
        progress: bool | None = None,
    ) -> None:
        self.folder = _shard_folder(output)
        self._starting = start_workers(workers, scheduler)
        self._progress = progress
        self._stack = ExitStack()

    def __enter__(self) -> "ShardedRun":
        self._workers = self._stack.enter_context(self._starting)
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            self._stack.__exit__(kind, error, traceback)
        finally:
            self._clean_up(finished=kind is None)

    def map(self, job: Job, inputs: Inputs, *, key: str) -> Iterator[bytes]:
        """Stream `job(shard)` for each shard, in the order of the input.

        `job` must be picklable. `key` must change whenever the job's results would.
        """
        queue: deque[_Task] = deque()
        unsaved: dict[Future[bytes], Path | None] = {}
        shards = reused = 0
        hidden = None if self._progress is None else not self._progress
        bar = tqdm(total=inputs.total_bytes, unit="B", unit_scale=True, disable=hidden)
        self._stack.callback(bar.close)

        def next_result() -> bytes:
            future, input_bytes = queue.popleft()
            while future in unsaved:
                # Results are saved as they come, so that a slow shard puts no others at risk.
                finished = wait(unsaved, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED).done
                if not finished:
                    self._workers.capacity()  # Never wait for ever on a cluster that has gone.
                for done in finished:
                    path = unsaved.pop(done)
                    if path and done.exception() is None:
                        with atomic_write(path) as file:
                            file.write(done.result())
            bar.update(input_bytes)
            return future.result()

        for shard in inputs:
            shards += 1
            path = self.folder and self.folder / (shard.digest(key)[:32] + SHARD_SUFFIX)
            if path and path.exists():
                future: Future[bytes] = Future()
                future.set_result(path.read_bytes())
                reused += 1
            else:
                future = self._workers.executor.submit(_run_job, job, shard)
                unsaved[future] = path
            queue.append(_Task(future, shard.input_bytes))
            capacity = self._workers.capacity()
            while queue and (len(queue) >= capacity or queue[0].future.done()):
                yield next_result()
        while queue:
            yield next_result()
        bar.close()
        if reused:
            print(f"resumed: {reused} of {shards} shards were already done", file=sys.stderr)

    def _clean_up(self, *, finished: bool) -> None:
        if self.folder is None:
            return
        if finished:
            for file in [*self.folder.glob(f"*{SHARD_SUFFIX}"), *self.folder.glob(".*.tmp")]:
                file.unlink()
        with suppress(OSError):  # It stays if it holds results, or anything of the user's.
            self.folder.rmdir()


def _run_job(job: Job, shard: Shard) -> bytes:
    # A shard makes many tuples that all die with it, and the collector would visit them in vain.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return job(shard)
    finally:
        if collecting:
            gc.enable()


def _shard_folder(output: str | Path | None) -> Path | None:
    if output is None or str(output) == STANDARD_STREAM:
        return None
    path = Path(output)
    if path.exists() and not (path.is_file() or path.is_dir()):
        return None
    return Path(f"{path.resolve()}.shards")
