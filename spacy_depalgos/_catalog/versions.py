"""Telling whether saved work was done by the same package and the same pipeline."""

import hashlib
import zlib
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path

from .._io.files import is_clutter
from .._io.links import linked_files
from .ready import find_folder


@cache
def package_version() -> str:
    return metadata.version("spacy-depalgos")


def pipeline_version(name: str) -> str:
    """A checksum of the pipeline's files, which is the same wherever they lie; "" if none do."""
    if (folder := find_folder(name)) is None:
        return "blank" if name.startswith("blank:") else ""
    files = (
        f for f in folder.rglob("*") if f.is_file() and f.suffix != ".pyc" and not is_clutter(f)
    )
    entries = sorted(
        (file.relative_to(folder).as_posix(), _checksum(file, _stamp(file))) for file in files
    )
    entries += [("", _checksum(file, _stamp(file))) for file in linked_files(folder)]
    return hashlib.sha256(ascii(entries).encode()).hexdigest()


def _stamp(file: Path) -> tuple[int, ...]:
    status = file.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=256)
def _checksum(file: Path, stamp: tuple[int, ...]) -> tuple[int, int]:
    checksum = 0
    with file.open("rb") as stream:
        while data := stream.read(1 << 20):
            checksum = zlib.crc32(data, checksum)
    return stamp[0], checksum
