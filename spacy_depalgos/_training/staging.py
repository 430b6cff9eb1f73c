"""Copies of inputs that training could not otherwise read as often as it needs to."""

import codecs
import filecmp
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path

from .._core.files import STANDARD_STREAM, content_suffix, lies_in, list_files
from .._core.outputs import atomic_write, is_stream
from .._core.text_input import read_chunks
from ..treebank.docs import DOCBIN_SUFFIX

_DOCBIN_START = b"x\x9c"  # zlib's


def encoding_of(file: Path, named: str | None) -> str | None:
    """One --encoding serves many files, and is not meant for those of them that are Unicode."""
    if named is None:
        return None
    try:
        codecs.lookup(named)
        return named if {chunk.isascii() for chunk in read_chunks(file)} <= {True} else None
    except (ValueError, LookupError):
        return named


class Stage:
    """A folder of copies. One whose content is as before keeps its date, so that a run resumes."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._origins: dict[Path, Path] = {}

    def lasting(self, path: Path) -> Path:
        """The file or folder itself, unless it is a pipe."""
        if not is_stream(path):
            return path
        new = self._folder / "new"
        is_standard_input = str(path) == STANDARD_STREAM
        source = nullcontext(sys.stdin.buffer) if is_standard_input else path.open("rb")
        with source as stream, atomic_write(new) as file:
            shutil.copyfileobj(stream, file)
        with new.open("rb") as file:
            is_docbin = file.read(len(_DOCBIN_START)) == _DOCBIN_START
        suffix = DOCBIN_SUFFIX if is_docbin else content_suffix(path)
        copy = _keep(new, self._folder / f"pipe-{len(self._origins)}-copy{suffix}")
        self._origins[copy] = path
        return copy

    def text(self, raw: Path, encoding: str | None, output: Path) -> Path:
        """Plain text that needs no encoding, and has no pipeline of ours among its files."""
        raw = self.lasting(raw)
        files = {
            file: encoding_of(file, encoding)
            for file in list_files(raw)
            if not lies_in(file, output)
        }
        if not any(files.values()) and not lies_in(output, raw):
            return raw.resolve()
        new = self._folder / "new"
        with atomic_write(new) as joined:
            for file, own_encoding in files.items():
                joined.writelines(chunk.encode() for chunk in read_chunks(file, own_encoding))
                joined.write(b"\n")
        copy = _keep(new, self._folder / "text.txt")
        self._origins[copy] = self._origins.get(raw, raw)
        return copy

    def with_origins(self, message: str) -> str:
        """The message with the user's names in place of those of the copies."""
        for copy, origin in self._origins.items():
            message = message.replace(str(copy), str(origin))
        return message


def _keep(new: Path, copy: Path) -> Path:
    if copy.exists() and filecmp.cmp(new, copy, shallow=False):
        new.unlink()
    else:
        new.replace(copy)
    return copy
