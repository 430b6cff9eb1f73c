"""Telling files apart by their content."""

import hashlib
from functools import lru_cache
from pathlib import Path


def checksum(file: Path) -> str:
    """Return the file's SHA-256. It is read again only when it has been written."""
    status = file.stat()
    stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return _sha256(file.absolute(), stamp)


@lru_cache(maxsize=4096)
def _sha256(file: Path, stamp: tuple[int, ...]) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while data := stream.read(1 << 20):
            digest.update(data)
    return digest.hexdigest()
