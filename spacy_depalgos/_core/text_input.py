"""The one place where bytes become text: compression, encodings and line endings."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from .files import STANDARD_STREAM, display_name

_CHUNK_BYTES = 1 << 16
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECOMPRESSORS: tuple[tuple[bytes, Any], ...] = (
    (rb"\x1f\x8b", gzip.open),
    (rb"BZh[1-9]1AY&", bz2.open),
    (rb"\xfd7zXZ\x00", lzma.open),
)


def read_chunks(
    path: str | Path,
    encoding: str | None = None,
    on_read: Callable[[int], object] | None = None,
    on_text: Callable[[str], object] | None = None,
) -> Iterator[str]:
    """Stream a file ("-" is standard input) as pieces of text, with "\\n" for every line ending.

    A byte-order mark outranks `encoding`, which outranks the default, UTF-8. `on_read` is told how
    many more of the file's own bytes have been used, for a progress bar. `on_text` is given each
    piece as it was decoded, without the mark that opens the file.
    """
    decoder = None
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, previous = 1, "\n"
    for data in _read_bytes(path, on_read):
        opens_file = decoder is None
        if decoder is None:
            encoding = _choose_encoding(data, encoding)
            decoder = codecs.getincrementaldecoder(encoding)()
        try:
            decoded = decoder.decode(data, final=not data)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(error.encoding, "replace")
            line += newlines.decode(before, final=True).count("\n")
            raise ValueError(
                f"{display_name(path)}, line {line}: byte 0x{error.object[error.start]:02x} is not "
                f"valid {encoding}; name the file's encoding with --encoding (the `encoding` "
                "setting), such as cp1252, latin-1, gb18030 or big5"
            ) from None
        if on_text:
            on_text(decoded.removeprefix("\ufeff") if opens_file else decoded)
        text = newlines.decode(decoded, final=not data)
        line += text.count("\n")
        if text:
            # Files joined with `cat` have a byte-order mark at the start of later lines too.
            unmarked = (previous + text).replace("\n\ufeff", "\n")[1:]
            previous = text[-1]
            yield unmarked


def with_plain_line_ends(text: str) -> str:
    """What `read_chunks` makes of line endings, for text that comes from elsewhere."""
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\n\ufeff", "\n")


def split_lines(chunks: Iterable[str]) -> Iterator[str]:
    """Stream the lines of `read_chunks`, without their endings."""
    unfinished: list[str] = []
    for chunk in chunks:
        *lines, rest = chunk.split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            unfinished.clear()
            yield from lines
        unfinished.append(rest)
    if last := "".join(unfinished):
        yield last


def _read_bytes(path: str | Path, on_read: Callable[[int], object] | None) -> Iterator[bytes]:
    """Stream decompressed bytes, ending with an empty piece."""
    with ExitStack() as stack:
        file: Any = sys.stdin.buffer
        if str(path) != STANDARD_STREAM:
            file = stack.enter_context(open(path, "rb"))
        if not hasattr(file, "peek"):
            file = io.BufferedReader(file)
        stored, position = file, 0
        start = file.peek(8)
        for signature, decompress in _DECOMPRESSORS:
            if re.match(signature, start):
                file = stack.enter_context(decompress(file))
        try:
            while data := file.read(_CHUNK_BYTES):
                if on_read:
                    step = stored.tell() - position if stored.seekable() else len(data)
                    position += step
                    on_read(step)
                yield data
        except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            raise ValueError(f"{display_name(path)}: cut short or damaged ({error})") from None
    yield b""


def _choose_encoding(start: bytes, named: str | None) -> str:
    if named is not None:
        try:
            "a".encode(named)
        except (LookupError, UnicodeError):
            raise ValueError(
                f"unknown encoding {named!r}; use one of Python's names, such as cp1252"
            ) from None
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if named is not None and codecs.lookup(named).name not in ("utf-16", "utf-32"):
        return named
    # Without a mark, the wide encodings show in where the zero bytes of ASCII characters fall.
    zeros = [start[offset::4].count(0) / max(1, len(start) // 4) for offset in range(4)]
    even, odd = (zeros[0] + zeros[2]) / 2, (zeros[1] + zeros[3]) / 2
    if zeros[3] == 1 and zeros[2] > 0.5 > zeros[0]:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.5 > zeros[3]:
        return "utf-32-be"
    if max(even, odd) > 0.2 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if named is None else f"{codecs.lookup(named).name}-le"
