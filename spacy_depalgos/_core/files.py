"""Finding input files, and writing output files whole or not at all."""

import errno
import gzip
import os
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

STANDARD_STREAM = "-"
_COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")


@contextmanager
def atomic_write(path: str | Path, scratch: Path | None = None) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` only if the block ends without an error.

    Missing parent folders are made. Until then the file is in `scratch`, or else beside `path`.
    """
    path = Path(path)
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "is a folder; name a file to write", str(path))
    if path.exists() and not path.is_file():
        # A device or a named pipe must be written to, never replaced.
        with path.open("wb") as file:
            yield file
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = (scratch or path.parent) / f".{path.name[:50]}.{secrets.token_hex(4)}.tmp"
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def open_output(path: str | Path | None, scratch: Path | None = None) -> Iterator[BinaryIO]:
    """Open a command's output: standard output for None or "-", gzip for a name ending in .gz."""
    if path is None or str(path) == STANDARD_STREAM:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    suffix = Path(path).suffix.lower()
    if suffix in _COMPRESSION_SUFFIXES and suffix != ".gz":
        raise ValueError(f"{path}: output can be compressed with gzip only; end its name in .gz")
    with atomic_write(path, scratch) as file:
        if suffix == ".gz":
            # Without a name or a time in the header, equal content gives equal bytes.
            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:
                yield cast(BinaryIO, packed)
        else:
            yield file


def content_suffix(path: str | Path) -> str:
    """The extension in lower case, looking past that of a compressor: ".txt" for "A.TXT.gz"."""
    path = Path(Path(path).name.lower())
    return Path(path.stem).suffix if path.suffix in _COMPRESSION_SUFFIXES else path.suffix


def list_files(path: str | Path, suffixes: Collection[str] | None = None) -> list[Path]:
    """The file itself, or a folder's visible files at any depth (with these suffixes), sorted."""
    path = Path(path)
    if str(path) == STANDARD_STREAM:
        return [path]
    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, "no such file or folder", str(path))
    if not path.is_dir():
        return [path]
    files = sorted(
        file
        for file in path.rglob("*")
        if file.is_file()
        and not any(part.startswith(".") for part in file.relative_to(path).parts)
        and (suffixes is None or content_suffix(file) in suffixes)
    )
    if not files:
        wanted = f" ending in {', '.join(sorted(suffixes))}" if suffixes else ""
        raise ValueError(f"{path}: this folder has no files{wanted}")
    return files


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Give an empty folder that takes the place of `path` if the block ends without an error."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    stem = f".{path.name[:50]}.{secrets.token_hex(4)}"
    new, old = path.with_name(f"{stem}.tmp"), path.with_name(f"{stem}.old")
    new.mkdir()
    try:
        yield new
        if path.exists():
            path.rename(old)
        new.rename(path)
        shutil.rmtree(old, ignore_errors=True)
    finally:
        shutil.rmtree(new, ignore_errors=True)
