"""One .spacy file from many DocBins, without holding them in memory.

The format is one compressed msgpack map, with a field for each kind of data across all the Docs.
So each field waits in a file of its own, until its length is known.
"""

import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, BinaryIO

import srsly
from spacy.tokens import DocBin

_BYTES_FIELDS = ("tokens", "spaces", "lengths")
_LIST_FIELDS = ("strings", "cats", "flags", "span_groups", "user_data")
_BIN_32, _ARRAY_32, _MAP_16 = 0xC6, 0xDD, 0xDE
_LONGEST_FIELD = 2**32 - 1
# A string that is written twice does no harm, so the memory of them may be cleared.
_STRINGS_TO_REMEMBER = 300_000
_BLOCK_BYTES = 1 << 20


def make_packer() -> Callable[[object], bytes]:
    """`srsly.msgpack_dumps` without its search for plugins, which takes most of a millisecond."""
    return srsly.msgpack.Packer(use_bin_type=True).pack


def make_unpacker() -> Callable[[bytes], dict]:
    """Likewise for `srsly.msgpack_loads`, as a DocBin calls it for each Doc's user data."""
    unpacker = srsly.msgpack.Unpacker(
        raw=False, use_list=False, strict_map_key=False, max_buffer_size=0
    )

    def unpack(packed: bytes) -> dict:
        unpacker.feed(packed)
        if (value := next(unpacker, None)) is None:
            raise ValueError("a Doc's user data is cut short")
        return value

    return unpack


class _Field:
    def __init__(self, kind: int, file: IO[bytes]) -> None:
        self._kind, self._file, self.length = kind, file, 0
        self._pack = make_packer()

    def add(self, value: bytes | list[object]) -> None:
        self.length += len(value)
        self._file.writelines([value] if isinstance(value, bytes) else map(self._pack, value))

    def packed(self) -> Iterator[bytes]:
        yield struct.pack(">BI", self._kind, self.length)
        self._file.seek(0)
        while block := self._file.read(_BLOCK_BYTES):
            yield block


def join_docbins(docbins: Iterable[bytes], file: BinaryIO, scratch: Path | None = None) -> None:
    """Each is the bytes of a DocBin with spaCy's default attributes and with user data."""
    with ExitStack() as stack:
        fields = {
            name: _Field(kind, stack.enter_context(TemporaryFile(dir=scratch)))
            for kind, names in ((_BIN_32, _BYTES_FIELDS), (_ARRAY_32, _LIST_FIELDS))
            for name in names
        }
        _collect(docbins, fields)
        compressor = zlib.compressobj(level=4)
        for block in _packed(fields):
            file.write(compressor.compress(block))
        file.write(compressor.flush())


def _collect(docbins: Iterable[bytes], fields: dict[str, _Field]) -> None:
    written: set[str] = set()
    for docbin in docbins:
        content = srsly.msgpack_loads(zlib.decompress(docbin))
        if len(written) > _STRINGS_TO_REMEMBER:
            written.clear()
        content["strings"] = [string for string in content["strings"] if string not in written]
        written.update(content["strings"])
        if fields["tokens"].length + len(content["tokens"]) > _LONGEST_FIELD:
            raise ValueError(
                f"a .spacy file cannot hold much more than {fields['spaces'].length:,} tokens; "
                "parse the input in parts, or write CoNLL-U"
            )
        for name, field in fields.items():
            field.add(content[name])


def _packed(fields: dict[str, _Field]) -> Iterator[bytes]:
    empty = DocBin()
    header = {"version": empty.version, "attrs": empty.attrs}
    yield struct.pack(">BH", _MAP_16, len(header) + len(fields))
    for name, value in header.items():
        yield srsly.msgpack_dumps(name) + srsly.msgpack_dumps(value)
    for name, field in fields.items():
        yield srsly.msgpack_dumps(name)
        yield from field.packed()
