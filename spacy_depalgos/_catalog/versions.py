"""Telling whether saved work was done by the same package and the same pipeline."""

import hashlib
from functools import cache
from importlib import metadata

from .._io.checksums import checksum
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
    entries = sorted((file.relative_to(folder).as_posix(), checksum(file)) for file in files)
    entries += [("", checksum(file)) for file in linked_files(folder)]
    return hashlib.sha256(ascii(entries).encode()).hexdigest()
