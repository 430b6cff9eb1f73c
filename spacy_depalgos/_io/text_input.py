"""The one place where bytes become text: compression, encodings and line endings."""

import codecs
import io
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, pairwise
from pathlib import Path

from charset_normalizer import from_bytes
from xopen import xopen

from .file_formats import refuse_container
from .files import STANDARD_STREAM, display_name

_CHUNK_BYTES = 1 << 16
_LONGEST_CHARACTER = 4
_TEXT_BYTES = bytes(range(ord("\t"), 256))
_ANY_MESS = 100.0  # Emoji and tables look messy to the library, and are text all the same.
# The last two are taken only with a byte-order mark.
_UNICODE = ["utf_8", "utf_16", "utf_32"]
_UNMARKED = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]


def read_chunks(
    path: str | Path,
    encoding: str | None = None,
    on_read: Callable[[int], object] | None = None,
    on_text: Callable[[str], object] | None = None,
) -> Iterator[str]:
    """Stream a file ("-" is standard input) as pieces of text, with "\\n" for every line ending.

    `encoding` is that of a file which is not Unicode. `on_read` is told how many more of the file's
    own bytes have been used, for a progress bar. `on_text` is given each piece as it was decoded,
    without the mark that opens the file.
    """
    named = _check_encoding(encoding)
    is_wide = named.startswith(("utf-16", "utf-32"))
    encoding, is_chosen = "utf-8" if is_wide else named, False
    decoder = codecs.getincrementaldecoder(encoding)()
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, previous = 1, "\n"
    for number, (data, ahead) in enumerate(pairwise(chain(_read_bytes(path, on_read), [b"", b""]))):
        opens_file = number == 0
        if opens_file:
            refuse_container(data, display_name(path))
        # Almost any bytes are valid UTF-16, so it is offered only for those that no text has.
        may_be_wide = opens_file and 10 * len(data.translate(None, _TEXT_BYTES)) > len(data)
        # ASCII tells nothing of the encoding, so the choice waits for something else.
        if not is_chosen and (may_be_wide or is_wide or not data.isascii()):
            encoding = _choose_encoding(data + ahead, bool(ahead), named, may_be_wide)
            decoder, is_chosen = codecs.getincrementaldecoder(encoding)(), True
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


def unquoted(cell: str) -> str:
    """A cell without a spreadsheet's quotes. Unlike `csv`, it takes a lone quote for a word."""
    is_quoted = len(cell) > 2 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"') if is_quoted else cell


def _read_bytes(path: str | Path, on_read: Callable[[int], object] | None) -> Iterator[bytes]:
    """Stream decompressed bytes."""
    with ExitStack() as stack:
        stored, position = sys.stdin.buffer, 0
        if str(path) != STANDARD_STREAM:
            # Without a name, so that the content decides: browsers unpack files and keep the ".gz".
            descriptor = stack.enter_context(open(path, "rb")).fileno()
            stored = stack.enter_context(open(descriptor, "rb", closefd=False))
        try:
            file = xopen(stored, "rb", threads=0)
            while data := file.read(_CHUNK_BYTES):
                if on_read:
                    step = stored.tell() - position if stored.seekable() else len(data)
                    position += step
                    on_read(step)
                yield data
        except Exception as error:  # Each decompressor has errors of its own.
            raise ValueError(f"{display_name(path)}: cut short or damaged ({error})") from None


def _check_encoding(named: str | None) -> str:
    try:
        "a".encode(named or "utf-8")
    except (LookupError, UnicodeError):
        raise ValueError(
            f"unknown encoding {named!r}; use one of Python's names, such as cp1252"
        ) from None
    name = codecs.lookup(named or "utf-8").name
    return f"{name}-le" if name in ("utf-16", "utf-32") else name


def _choose_encoding(sample: bytes, is_cut: bool, named: str, may_be_wide: bool) -> str:
    """Unicode if the sample reads as such, and else the named encoding."""
    candidates = [*_UNICODE, *_UNMARKED] if may_be_wide else _UNICODE
    ends = range(len(sample), len(sample) - (_LONGEST_CHARACTER if is_cut else 1), -1)
    matches = [
        match
        for end in ends
        for match in from_bytes(sample[:end], cp_isolation=candidates, threshold=_ANY_MESS)
    ]
    return codecs.lookup(min(matches).encoding).name if matches else named
