"""Writing files and folders whole or not at all, and streams without replacing them."""

import errno
import gzip
import os
import re
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from .files import ANNOTATED_SUFFIXES, COMPRESSION_SUFFIXES, STANDARD_STREAM, list_files

_DESCRIPTOR = re.compile(r"/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)")
_MAX_LINKS = 40
_WRITE_ERRORS = ("ENOSPC", "EDQUOT", "EFBIG", "EIO", "EROFS", "EBADF")


def is_stream(path: str | Path | None) -> bool:
    """Whether the path is standard output, a pipe, a device or a file that a process holds open."""
    if path is None or str(path) == STANDARD_STREAM or _descriptor(Path(path)):
        return True
    return Path(path).exists() and not (Path(path).is_file() or Path(path).is_dir())


def is_standard_output(path: str | Path) -> bool:
    return _identity(path) == _identity(STANDARD_STREAM)


def check_outputs(
    outputs: Mapping[str, str | Path | None], inputs: Iterable[str | Path] = ()
) -> None:
    """Raise now what writing would raise after all the work. `outputs` has each option's path;
    they must differ from each other and from the `inputs`, where a folder stands for its
    treebank files."""
    taken: dict[object, str] = dict.fromkeys(_input_identities(inputs), "an input")
    for option, path in outputs.items():
        if path is None or str(path) == os.devnull:
            continue
        if (other := taken.setdefault(_identity(path), option)) != option:
            raise ValueError(f"{option} and {other} are both {path}; name another file")
        if not is_stream(path):
            _check_compression(path)
            target = _real_file(Path(path))
            folder = next(parent for parent in target.parents if parent.exists())
            with naming_errors(path, always=True):
                tempfile.TemporaryFile(dir=folder).close()


@contextmanager
def atomic_write(path: str | Path, scratch: Path | None = None) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` only if the block ends without an error.

    Missing parent folders are made. Until then the file is in `scratch`, or else beside `path`.
    """
    if is_stream(Path(path).absolute()):
        with naming_errors(path), _open_stream(Path(path)) as file:
            yield file
        return
    target = _real_file(Path(path))
    temporary = (scratch or target.parent) / f".{target.name[:50]}.{secrets.token_hex(4)}.tmp"
    with naming_errors(path, always=True):
        target.parent.mkdir(parents=True, exist_ok=True)
        file = temporary.open("xb")
    try:
        with naming_errors(path), file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with naming_errors(path, always=True):
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def open_output(path: str | Path | None, scratch: Path | None = None) -> Iterator[BinaryIO]:
    """Open a command's output: standard output for None or "-", gzip for a name ending in .gz."""
    if path is None or str(path) == STANDARD_STREAM:
        with naming_errors("standard output"), _noticing_closed_pipe():
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        return
    _check_compression(path)
    with atomic_write(path, scratch) as file:
        if Path(path).suffix.lower() == ".gz":
            # Without a name or a time in the header, equal content gives equal bytes.
            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:
                yield cast(BinaryIO, packed)
        else:
            yield file


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Give an empty folder that takes the place of `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))
    stem = f".{target.name[:50]}.{secrets.token_hex(4)}"
    new, old = target.with_name(f"{stem}.tmp"), target.with_name(f"{stem}.old")
    with naming_errors(path, always=True):
        new.mkdir(parents=True)
    try:
        with naming_errors(path):
            yield new
        if target.exists():
            target.rename(old)
        try:
            new.rename(target)
        except BaseException:
            with suppress(OSError):
                old.rename(target)
            raise
        shutil.rmtree(old, ignore_errors=True)
    finally:
        shutil.rmtree(new, ignore_errors=True)


@contextmanager
def naming_errors(path: str | Path, *, always: bool = False) -> Iterator[None]:
    """The system names no file when a write fails, and otherwise may name a temporary one."""
    try:
        yield
    except OSError as raised:
        error = first_failure(raised)
        is_write = errno.errorcode.get(error.errno or 0) in _WRITE_ERRORS
        if always or (is_write and (error is not raised or not error.filename)):
            raise OSError(error.errno, error.strerror or str(error), str(path)) from None
        raise


def first_failure(error: OSError) -> OSError:
    """`shutil.copytree` reports a list of (source, target, message); give the first as an error."""
    if not (isinstance(error, shutil.Error) and error.args and isinstance(error.args[0], list)):
        return error
    source, target, message = error.args[0][0]
    if not (match := re.match(r"\[Errno (\d+)\]", message)):
        return OSError(None, message, os.fspath(target))
    number = int(match[1])
    is_write = errno.errorcode.get(number) in _WRITE_ERRORS
    at_fault = target if is_write or repr(os.fspath(target)) in message else source
    return OSError(number, os.strerror(number), os.fspath(at_fault))


@contextmanager
def _noticing_closed_pipe() -> Iterator[None]:
    """Windows reports a write to a pipe that has no reader as an invalid argument."""
    try:
        yield
    except OSError as error:
        if sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename:
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
        raise


def _input_identities(inputs: Iterable[str | Path]) -> Iterator[object]:
    for path in map(Path, inputs):
        if str(path) == STANDARD_STREAM:
            with suppress(OSError, ValueError, AttributeError):  # It may be closed, or no file.
                status = os.fstat(sys.stdin.fileno())
                if stat.S_ISREG(status.st_mode):
                    yield status.st_dev, status.st_ino
        elif path.is_dir():
            with suppress(ValueError):  # A pipeline's folder has none.
                yield from map(_identity, list_files(path, ANNOTATED_SUFFIXES))
        elif path.is_file():
            yield _identity(path)


def _check_compression(path: str | Path) -> None:
    if Path(path).suffix.lower() in set(COMPRESSION_SUFFIXES) - {".gz"}:
        raise ValueError(f"{path}: output can be compressed with gzip only; end its name in .gz")


def _real_file(path: Path) -> Path:
    """The file that a path leads to, so that a symbolic link is written through."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder; name a file to write", str(path))
    if target.is_symlink():
        raise OSError(errno.ELOOP, "is a loop of symbolic links", str(path))
    return target


def _descriptor(path: Path) -> re.Match[str] | None:
    """The process and the number, if the path leads through a name such as /dev/fd/1."""
    for _ in range(_MAX_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if (match := _DESCRIPTOR.fullmatch(path.as_posix())) or not path.is_symlink():
            return match
        path = path.parent / path.readlink()
    return None


def _open_stream(path: Path) -> BinaryIO:
    match = _descriptor(path)
    with naming_errors(path, always=True):
        if match and match[1] in (None, str(os.getpid())):
            # Opening it anew would lose the place that the shell has reached in the file.
            return open(os.dup(int(match[2])), "wb")
        flags = os.O_WRONLY | (os.O_APPEND if match else 0) | getattr(os, "O_BINARY", 0)
        return open(os.open(path, flags), "wb")


def _identity(path: str | Path) -> object:
    """What two names of one file have in common."""
    try:
        status = os.fstat(1) if str(path) == STANDARD_STREAM else os.stat(path)
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino
