"""Keeping two runs from writing one output.

The system holds the lock for the process, and drops it when the process ends in any way. The file
that a killed run leaves behind therefore means nothing, and the next run takes it over.
"""

import errno
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .outputs import is_stream, naming_errors

_SUFFIX = ".depalgos-lock"
_LONGEST_NAME = 50
_HELD_BY_ANOTHER = (errno.EAGAIN, errno.EWOULDBLOCK, errno.EACCES)
_held: set[int] = set()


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
        descriptor = _acquire(path)
    _held.add(descriptor)
    try:
        yield
    finally:
        if descriptor in _held:
            _release(descriptor, path)


def _lock_file(target: Path) -> Path:
    name = target.name
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}.{zlib.crc32(os.fsencode(name)):08x}"
    return target.parent / f".{name}{_SUFFIX}"


def _acquire(path: Path) -> int:
    while True:
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        if not _try_lock(descriptor):
            os.close(descriptor)
            message = "another run is writing this; wait for it to end, or name another output"
            raise OSError(errno.EBUSY, message)
        # The last holder may have removed the file after it was opened here.
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network file systems have no locks, and must still be usable.
        return error.errno not in _HELD_BY_ANOTHER
    return True


def _release(descriptor: int, path: Path) -> None:
    _held.remove(descriptor)
    # Windows cannot remove an open file. Elsewhere it must go while it is still locked.
    if sys.platform == "win32":
        os.close(descriptor)
    with suppress(OSError):
        path.unlink()
    if sys.platform != "win32":
        os.close(descriptor)


def _leave_to_parent() -> None:
    """A forked worker that outlived a killed run would otherwise keep its locks."""
    while _held:
        os.close(_held.pop())


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_parent)
