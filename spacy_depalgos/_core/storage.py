"""The file format of saved components: a header, then msgpack. See docs/model-format.md."""

import struct
import zlib
from collections.abc import Callable
from typing import Any

import srsly

from .migrations import upgrade

FORMAT_VERSION = 5
MAGIC = b"DEPALGOS"
_HEADER = struct.Struct("<8sIQ")
# Only a pretrained encoder is larger. Its floats hardly shrink, and each checkpoint would wait.
_LARGEST_COMPRESSED = 200_000_000


def pack(state: dict[str, Any], compress: bool = True) -> bytes:
    data = srsly.msgpack_dumps(state)
    compress &= len(data) <= _LARGEST_COMPRESSED
    # Weights have few repeats to find, and looking only for runs is several times faster.
    compressor = zlib.compressobj(-1 if compress else 0, strategy=zlib.Z_RLE)
    body = compressor.compress(data) + compressor.flush()
    return _HEADER.pack(MAGIC, FORMAT_VERSION, len(data)) + body


def unpack(blob: bytes) -> dict[str, Any]:
    """Raises ValueError with the cause; the caller names the file."""
    if len(blob) < _HEADER.size or not blob.startswith(MAGIC):
        raise ValueError("it is not a spacy-depalgos model, or its header is damaged")
    _, version, size = _HEADER.unpack_from(blob)
    if version > FORMAT_VERSION:
        raise ValueError(
            f"it has format {version}, and this release reads up to format {FORMAT_VERSION}: "
            "upgrade spacy-depalgos"
        )
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(memoryview(blob)[_HEADER.size :], size + 1)
    except (zlib.error, OverflowError) as error:
        raise ValueError(f"it is corrupt ({error})") from error
    if version < 1 or len(data) != size or not stream.eof or stream.unused_data:
        raise ValueError("it is truncated or corrupt")
    return upgrade(srsly.msgpack_loads(data), version)


def fingerprint(blob: bytes) -> bytes:
    """Tells saved models apart at no cost: it is the data's length and zlib's checksum of it."""
    return blob[: _HEADER.size] + blob[-4:]


def load(blob: bytes, what: str, restore: Callable[[dict[str, Any]], None]) -> None:
    """Unpack and restore. Any failure is a ValueError that says `what` could not be loaded."""
    try:
        restore(unpack(blob))
    except Exception as error:
        # Damaged data can fail in msgpack, Thinc or NumPy, with any type of error.
        cause = str(error) if isinstance(error, ValueError) else f"it is malformed ({error!r})"
        raise ValueError(f"Cannot load {what}: {cause}") from error
