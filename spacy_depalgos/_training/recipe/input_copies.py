"""Copies of inputs that training could not otherwise read as often as it needs to."""

import shutil
import sys
from contextlib import nullcontext
from pathlib import Path

from ..._io.files import STANDARD_STREAM, content_suffix, lies_in, list_files
from ..._io.outputs import atomic_write, is_stream
from ..._io.text_input import read_chunks
from ...treebank.docs import DOCBIN_SUFFIX

_DOCBIN_START = b"x\x9c"  # zlib's


class InputCopies:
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
        copy = new.replace(self._folder / f"pipe-{len(self._origins)}-copy{suffix}")
        self._origins[copy] = path
        return copy

    def text(self, path: Path, encoding: str | None, output: Path) -> Path:
        """The file or folder, or a copy that needs no encoding and does not hold the output."""
        path = self.lasting(path)
        if encoding is None and not lies_in(output, path):
            return path.resolve()
        root = self._folder / f"text-{len(self._origins)}" / path.resolve().name
        shutil.rmtree(root.parent, ignore_errors=True)  # An earlier run may have had more files.
        for file in (file for file in list_files(path) if not lies_in(file, output)):
            with atomic_write(root / file.relative_to(path)) as recoded:
                recoded.writelines(chunk.encode() for chunk in read_chunks(file, encoding))
        self._origins[root] = self._origins.get(path, path)
        return root

    def with_origins(self, message: str) -> str:
        """The message with the user's names in place of those of the copies."""
        for copy, origin in self._origins.items():
            message = message.replace(str(copy), str(origin))
        return message
