"""Reads the word lists of segmenters: text files, and MeCab's compiled dictionaries."""

import re
import struct
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._io.text_input import read_chunks, split_lines, unquoted

MECAB_SUFFIX = ".dic"
_CELL = re.compile(r'"(?:[^"]|"")+"(?!\S)|\S+')
_MECAB_HEADER = struct.Struct("<10I32s")
_MECAB_MAGIC = 0xEF718F77
_MECAB_ENTRY = np.dtype(
    [("ids", "<u2", 3), ("cost", "<i2"), ("features", "<u4"), ("compound", "<u4")]
)
_COST_PER_BIT, _HIGHEST_COST = 1000, 14_000
_LONGEST_BYTES = 64


class ListedWord(NamedTuple):
    text: str
    weight: float  # in proportion to its frequency
    part: str  # of speech, or empty


def find_word_list(source: str | Path) -> Path:
    """`source` is a file, or "PACKAGE:FILE" for one inside an installed package."""
    package, colon, file = str(source).partition(":")
    if Path(source).exists() or not (colon and len(package) > 1 and package.isidentifier()):
        path = Path(source)
    elif (spec := find_spec(package)) and spec.submodule_search_locations:
        path = Path(next(iter(spec.submodule_search_locations)), file)
    else:
        raise ValueError(f"The word list '{source}' needs the package {package}: install it.")
    if not path.is_file():
        raise ValueError(f"{path}: this word list is not a file")
    return path


def read_word_list(source: str | Path) -> list[ListedWord]:
    path = find_word_list(source)
    words = list(_read_mecab(path) if path.suffix == MECAB_SUFFIX else _read_lines(path))
    if not words:
        raise ValueError(f"{path}: this word list has no entries")
    if 2 * len(others := [word.text for word in words if not word.text.isalpha()]) > len(words):
        raise ValueError(
            f"{path}: most entries are not words, such as {others[0][:60]!r}. Put spaces or tabs "
            "between a word, its count and its part of speech."
        )
    return words


def _read_lines(path: Path) -> Iterator[ListedWord]:
    for number, line in enumerate(split_lines(read_chunks(path)), start=1):
        if not (fields := list(map(unquoted, _CELL.findall(line)))):
            continue
        count = fields.pop(1) if fields[1:] and fields[1].isdecimal() else "1"
        if len(fields) > 2 or len(count) > 18 or not all(part[0].isalpha() for part in fields[1:]):
            raise ValueError(
                f"{path}, line {number}: expected a word, and perhaps a whole count and a part of "
                f"speech, and found {line[:60]!r}"
            )
        yield ListedWord(fields[0], max(int(count), 1), "".join(fields[1:]))


def _read_mecab(path: Path) -> Iterator[ListedWord]:
    data = path.read_bytes()
    try:
        magic, *_, trie_size, entries_size, _, _, charset = _MECAB_HEADER.unpack_from(data)
        if magic ^ _MECAB_MAGIC != len(data):
            raise ValueError("its header does not match its size")
        encoding, start = charset.rstrip(b"\0").decode(), _MECAB_HEADER.size
        trie = np.frombuffer(data, "<i4", trie_size // 4, start).reshape(-1, 2)
        count = entries_size // _MECAB_ENTRY.itemsize
        entries = np.frombuffer(data, _MECAB_ENTRY, count, start + trie_size)
        costs = entries["cost"].tolist()
        features = (entries["features"] + np.int64(start + trie_size + entries_size)).tolist()
        for spelling, value in _walk(trie):
            best = min(range(value >> 8, (value >> 8) + (value & 255)), key=costs.__getitem__)
            fields = data[features[best] : features[best] + _LONGEST_BYTES].split(b",")
            part = b",".join(fields[:2]).partition(b"\0")[0].decode(encoding, "ignore")
            bits = (_HIGHEST_COST - max(0, min(costs[best], _HIGHEST_COST))) / _COST_PER_BIT
            yield ListedWord(spelling.decode(encoding), 2**bits, part)
    except (struct.error, ValueError, LookupError) as error:
        raise ValueError(f"{path}: this is not a dictionary of MeCab ({error})") from None


def _walk(trie: np.ndarray) -> Iterator[tuple[bytes, int]]:
    """Each key of a double array with its value, read from the leaves up.

    A node's `check` is its parent's `base`, and its distance from there is its byte plus 1.
    """
    base, check = trie.T
    inner = np.flatnonzero(base > 0)
    node_of = np.zeros(len(trie), dtype=np.int32)
    node_of[base[inner]] = inner
    leaves = np.flatnonzero(base < 0)
    nodes, backwards = node_of[check[leaves]], np.zeros((len(leaves), _LONGEST_BYTES), np.uint8)
    for place in range(_LONGEST_BYTES):
        open_keys = np.flatnonzero(nodes)
        parents = check[nodes[open_keys]]
        backwards[open_keys, place] = nodes[open_keys] - parents - 1
        nodes[open_keys] = node_of[parents]
    keys = backwards[nodes == 0].view(f"S{_LONGEST_BYTES}").ravel().tolist()
    return zip((key[::-1] for key in keys), (-1 - base[leaves[nodes == 0]]).tolist())
