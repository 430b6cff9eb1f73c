"""The counts of a dependency language model: their file, and summing them in bounded memory.

8 bytes   MAGIC
4 bytes   format version; this and all other numbers are little-endian
4 bytes   length of the description
JSON      the `Description`
records   8 bytes of event key and 4 of count, in rising order of key
4 bytes   CRC-32 of the description and the records
"""

import json
import struct
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from .events import LARGEST_ORDER, UNITS

MAGIC = b"DEPALDLM"
FORMAT_VERSION = 1
RECORD = np.dtype([("key", "<u8"), ("count", "<u4")])
_HEADER = struct.Struct("<8sII")
_BLOCK_RECORDS = 1 << 20
_MERGED_AT_ONCE = 16
# A record, its copies while it is sorted, and the sort's indices.
_WORKING_BYTES_PER_RECORD = 96

Level = tuple[str, int]  # a unit and an order


class Description(NamedTuple):
    order: int
    tags: str | None  # the attribute that stood for a word's tag
    words: int

    @property
    def levels(self) -> list[Level]:
        units = UNITS if self.tags else UNITS[:1]
        return [(unit, order) for unit in units for order in range(1, self.order + 1)]

    def plus(self, other: "Description", origin: str) -> "Description":
        if not self.words or not other.words:
            return self if self.words else other
        if self[:2] != other[:2]:
            raise ValueError(
                f"{origin}: counts of order {other.order} with {other.tags or 'no'} tags cannot "
                f"be added to those before, of order {self.order} with {self.tags or 'no'} tags"
            )
        return self._replace(words=self.words + other.words)


def tag_attribute(available: Sequence[str]) -> str | None:
    """The attribute that fills the `pos` column."""
    return next((name for name in ("POS", "TAG") if name in available), None)


def count_keys(keys: np.ndarray) -> np.ndarray:
    return _records(*np.unique(keys, return_counts=True))


def _records(keys: np.ndarray, counts: np.ndarray) -> np.ndarray:
    if counts.max(initial=0) >= 1 << 32:
        raise ValueError("An event was seen more than 4 billion times; count less text.")
    records = np.empty(len(keys), dtype=RECORD)
    records["key"], records["count"] = keys, counts
    return records


def starts_of_runs(values: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.append(len(values) > 0, values[1:] != values[:-1]))


def _add_up(parts: Sequence[np.ndarray]) -> np.ndarray:
    keys = np.concatenate([part["key"] for part in parts])
    order = keys.argsort(kind="stable")
    keys, counts = keys[order], np.concatenate([part["count"] for part in parts])[order]
    starts = starts_of_runs(keys)
    return _records(keys[starts], np.add.reduceat(counts, starts, dtype=np.uint64))


def write_counts(file: BinaryIO, description: Description, blocks: Iterable[np.ndarray]) -> None:
    text = json.dumps(description._asdict()).encode()
    file.write(_HEADER.pack(MAGIC, FORMAT_VERSION, len(text)) + text)
    checksum = zlib.crc32(text)
    for block in blocks:
        data = block.tobytes()
        file.write(data)
        checksum = zlib.crc32(data, checksum)
    file.write(checksum.to_bytes(4, "little"))


class CountsFile:
    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        with self.path.open("rb") as file:
            header = file.read(_HEADER.size)
            if len(header) < _HEADER.size or not header.startswith(MAGIC):
                raise ValueError(
                    f"{path} is not a DLM. Make one with `python -m spacy_depalgos dlm build`."
                )
            _, version, length = _HEADER.unpack(header)
            if version > FORMAT_VERSION:
                raise ValueError(f"{path} has the newer format {version}: upgrade spacy-depalgos.")
            self._text = file.read(min(length, 1 << 16))
        try:
            self.description = order, tags, words = Description(**json.loads(self._text))
            sound = order in range(1, LARGEST_ORDER + 1) and tags in (None, "POS", "TAG")
            sound &= isinstance(order + words, int)
        except (ValueError, TypeError):
            sound = False
        self._size, rest = divmod(
            self.path.stat().st_size - _HEADER.size - length - 4, RECORD.itemsize
        )
        if not sound or rest or self._size < 0:
            raise self._damaged()

    def require(self, levels: Sequence[Level]) -> None:
        for unit, order in levels:
            if unit not in UNITS:
                raise ValueError(f"A DLM's unit is one of {list(UNITS)}, not {unit!r}.")
            if order > self.description.order:
                raise ValueError(
                    f"The DLM {self.path} has orders up to {self.description.order}. Lower the "
                    f"order, or build it with --order {min(order, LARGEST_ORDER)}."
                )
            if (unit, order) not in self.description.levels:
                raise ValueError(
                    f"The DLM {self.path} was counted without tags. Use only the unit 'word', or "
                    "build it from tagged trees."
                )

    def _damaged(self) -> ValueError:
        return ValueError(f"The DLM {self.path} is cut short or damaged. Build it again.")

    def blocks(self, size: int = _BLOCK_RECORDS) -> Iterator[np.ndarray]:
        """Stream the records. Damage is known, and raised, only after the last."""
        checksum = zlib.crc32(self._text)
        with self.path.open("rb") as file:
            file.seek(_HEADER.size + len(self._text))
            for start in range(0, self._size, size):
                data = file.read(min(size, self._size - start) * RECORD.itemsize)
                checksum = zlib.crc32(data, checksum)
                block = np.frombuffer(data, dtype=RECORD)
                if (block["key"][1:] <= block["key"][:-1]).any():
                    raise self._damaged()
                yield block
            if file.read() != checksum.to_bytes(4, "little"):
                raise self._damaged()


def _merge(files: Sequence[CountsFile], capacity: int) -> Iterator[np.ndarray]:
    streams = [file.blocks(max(capacity // len(files), 1)) for file in files]
    waiting = [(stream, block) for stream in streams if (block := next(stream, None)) is not None]
    while waiting:
        # No stream can bring a key below this later.
        limit = min(block["key"][-1] for _, block in waiting)
        ends = [np.count_nonzero(block["key"] <= limit) for _, block in waiting]
        yield _add_up([block[:end] for (_, block), end in zip(waiting, ends)])
        rests = [
            (stream, block[end:] if end < len(block) else next(stream, None))
            for (stream, block), end in zip(waiting, ends)
        ]
        waiting = [(stream, block) for stream, block in rests if block is not None]


class Tally:
    """Sums counts within `memory` bytes, by spilling sorted runs to the folder `scratch`."""

    def __init__(self, scratch: Path, memory: int) -> None:
        self.description = Description(1, None, 0)
        self._scratch, self._capacity = scratch, max(memory // _WORKING_BYTES_PER_RECORD, 1)
        self._held: list[np.ndarray] = []
        self._n_held = self._n_spills = 0
        self._runs: list[CountsFile] = []

    def add(self, description: Description, records: np.ndarray, origin: str) -> None:
        self.description = self.description.plus(description, origin)
        if self._n_held + len(records) > self._capacity:
            self._spill_held()
        self._held.append(records)
        self._n_held += len(records)

    def add_file(self, file: CountsFile) -> None:
        self.description = self.description.plus(file.description, str(file.path))
        self._runs.append(file)

    def write(self, file: BinaryIO) -> None:
        self._spill_held()
        while len(self._runs) > _MERGED_AT_ONCE:
            merged, self._runs = self._runs[:_MERGED_AT_ONCE], self._runs[_MERGED_AT_ONCE:]
            self._spill(_merge(merged, self._capacity))
            for run in merged:
                if run.path.parent == self._scratch:
                    run.path.unlink()
        write_counts(file, self.description, _merge(self._runs, self._capacity))

    def _spill_held(self) -> None:
        if self._n_held:
            self._spill([_add_up(self._held)])
        self._held, self._n_held = [], 0

    def _spill(self, blocks: Iterable[np.ndarray]) -> None:
        self._n_spills += 1
        path = self._scratch / f"{self._n_spills}.run"
        with path.open("wb") as file:
            write_counts(file, self.description, blocks)
        self._runs.append(CountsFile(path))
