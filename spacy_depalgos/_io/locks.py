"""Keeping two runs from writing one output.

The system holds the lock for the process, and drops it when the process ends in any way. The file
that a killed run leaves behind therefore means nothing, and the next run takes it over.
"""

import errno
import os
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from .files import own_variant
from .outputs import is_stream, naming_errors

_SUFFIX = ".depalgos-lock"
_LONGEST_NAME = 50
# Long enough to try again if the last holder removed the file just as it was opened here.
_SECONDS = 0.1


@contextmanager
def lock_output(output: str | Path | None) -> Iterator[None]:
    """Hold a file or folder, which need not exist, for this run; raise at once if another has it.

    The lock is a hidden file beside it, and missing parent folders are made. A stream needs none.
    """
    if output is None or is_stream(output):
        yield
        return
    path = _lock_file(Path(os.path.realpath(output)))
    with naming_errors(output, always=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock = _acquire(path)
        except PermissionError:  # In a folder such as /tmp, a file stays its maker's.
            lock = _acquire(path := own_variant(path))
    with lock:
        try:
            yield
        finally:
            with suppress(OSError):  # It must go while it is still locked.
                path.unlink()


def _lock_file(target: Path) -> Path:
    name = target.name
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}.{zlib.crc32(os.fsencode(name)):08x}"
    return target.parent / f".{name}{_SUFFIX}"


def _acquire(path: Path) -> AbstractContextManager[object]:
    try:
        return FileLock(path, mode=0o666).acquire(timeout=_SECONDS)
    except Timeout:
        message = "another run is writing this; wait for it to end, or name another output"
        raise OSError(errno.EBUSY, message) from None
