"""Mapping a job over shards: in order, in bounded memory, with progress, and resumable."""

import gc
import re
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType
from typing import NamedTuple

import spacy
import srsly

from .._catalog.versions import package_version, pipeline_version
from .._io.files import unless_foreign
from .._io.locks import lock_output
from .._io.outputs import atomic_write, is_stream
from .._io.progress import ProgressBar
from .executors import start_workers
from .inputs import SHARD_SUFFIX, Inputs, Shard
from .worker_warnings import collected_warnings

Job = Callable[[Shard], bytes]
_SECONDS_BETWEEN_CHECKS = 5
# The names that we give to results and to unfinished files. Nothing else is ever deleted.
_OWN_FILE = re.compile(rf"[0-9a-f]{{32}}\{SHARD_SUFFIX}|\..+\.[0-9a-f]{{8}}\.tmp", re.DOTALL)


class _Task(NamedTuple):
    future: Future[bytes]
    input_bytes: int


class ShardedRun:
    """A context in which a command maps jobs over its input and writes `output`.

    Each shard's result is kept in the folder OUTPUT.shards, under a name made from the job and the
    shard's content. The folder goes when the block ends well; after a failure or a kill it stays,
    and the next run takes from it what still applies. Only this process touches the folder, so
    workers need no shared disk for it. A second run into the same output is refused.
    """

    def __init__(
        self,
        output: str | Path | None,
        *,
        workers: int = 1,
        scheduler: str | None = None,
        progress: bool | None = None,
    ) -> None:
        self.folder: Path | None = None
        if not is_stream(output):
            self.folder = unless_foreign(Path(f"{Path(str(output)).resolve()}.shards"))
        self._output = output
        self._on_cluster = scheduler is not None
        self._starting = start_workers(workers, scheduler)
        self._warned: set[str] = set()
        self._progress = progress
        self._stack = ExitStack()

    def __enter__(self) -> "ShardedRun":
        with ExitStack() as stack:
            stack.enter_context(lock_output(self._output))
            if self.folder:
                self.folder.mkdir(exist_ok=True)
                stack.push(lambda kind, *_: self._clean_up(finished=kind is None))
            self._workers = stack.enter_context(self._starting)
            self._stack = stack.pop_all()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._stack.__exit__(kind, error, traceback)

    def version_of(self, pipeline: str) -> str:
        """What every worker's copy must match: the one here, or else that of any one worker."""
        if (version := pipeline_version(pipeline)) or not self._on_cluster:
            return version
        future = self._workers.submit(pipeline_version, pipeline)
        while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
            self._workers.capacity()
        return future.result() or "missing"

    def map(self, job: Job, inputs: Inputs, *, key: str) -> Iterator[bytes]:
        """Stream `job(shard)` for each shard, in the order of the input.

        `job` must be picklable. `key` must change whenever the job's results would.
        """
        queue: deque[_Task] = deque()
        unsaved: dict[Future[bytes], Path | None] = {}
        shards = reused = 0
        key = f"{package_version()} {spacy.__version__} {key}"
        hidden = None if self._progress is None else not self._progress
        bar = ProgressBar(total=inputs.total_bytes, unit="B", unit_scale=True, disable=hidden)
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
            result, messages = srsly.msgpack_loads(future.result())
            for message in messages:
                if message not in self._warned:
                    self._warned.add(message)
                    warnings.warn(message, stacklevel=1)
            return result

        for shard in inputs:
            shards += 1
            path = self.folder and self.folder / (shard.digest(key)[:32] + SHARD_SUFFIX)
            if path and path.exists():
                future: Future[bytes] = Future()
                future.set_result(path.read_bytes())
                reused += 1
            else:
                future = self._workers.submit(_run_job, job, shard)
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
        assert self.folder is not None
        for file in list(self.folder.iterdir()) if finished else ():
            if _OWN_FILE.fullmatch(file.name):
                file.unlink()
        with suppress(OSError):  # It stays if it holds results, or anything of the user's.
            self.folder.rmdir()


def _run_job(job: Job, shard: Shard) -> bytes:
    # A shard makes many tuples that all die with it, and the collector would visit them in vain.
    collecting = gc.isenabled()
    gc.disable()
    try:
        with collected_warnings() as messages:
            result = job(shard)
        return srsly.msgpack_dumps([result, messages])
    finally:
        if collecting:
            gc.enable()
