"""Input files as a stream of shards, which are the same however many workers will take them."""

import hashlib
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TypeVar

import srsly

from .._core.files import STANDARD_STREAM, content_suffix, display_name, list_files
from .._core.text_input import read_chunks, split_lines
from ..treebank.conllu import TREEBANK_SUFFIXES, Block, split_blocks
from ..treebank.docs import ANNOTATED_SUFFIXES, is_docbin
from .formats import InputFormat, is_treebank
from .given_words import read_given_words
from .passages import Passage, cut_passages

SHARD_SUFFIX = ".shard"
WORDS_PER_SHARD = 20_000
_CHARACTERS_PER_WORD = 5

Item = TypeVar("Item")


@dataclass
class Shard:
    """A stretch of one file: passages of text, treebank sentences, or a whole .spacy file."""

    file: str
    format: InputFormat
    opens_file: bool = True
    passages: list[Passage] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    docbin: bytes | None = None
    input_bytes: int = 0

    def digest(self, job_key: str) -> str:
        """A name for the result of this job on this content."""
        content = [job_key, self.file, self.format.value, self.opens_file, self.docbin]
        sentences = [(lines, columns, line) for lines, columns, _, line in self.blocks]
        return hashlib.sha256(srsly.msgpack_dumps([content, self.passages, sentences])).hexdigest()


class Inputs:
    """The shards of some files and folders ("-" is standard input), in order.

    Without `input_format`, a file is a treebank if its extension or its first lines say so, and
    otherwise `text_format`; a folder that holds treebank files stands for those alone.
    """

    def __init__(
        self,
        paths: Sequence[str | Path],
        input_format: InputFormat | None = None,
        *,
        text_format: InputFormat = InputFormat.text,
        encoding: str | None = None,
        words_per_shard: int = WORDS_PER_SHARD,
    ) -> None:
        self.files = [file for path in paths for file in _files_of(path, input_format)]
        self._format, self._text_format = input_format, text_format
        self._encoding, self._words = encoding, words_per_shard
        self._unreported_bytes = 0

    @property
    def total_bytes(self) -> int | None:
        if any(str(file) == STANDARD_STREAM or not file.is_file() for file in self.files):
            return None
        return sum(file.stat().st_size for file in self.files)

    def __iter__(self) -> Iterator[Shard]:
        for file in self.files:
            for number, shard in enumerate(self._read(file)):
                shard.opens_file = number == 0
                shard.input_bytes, self._unreported_bytes = self._unreported_bytes, 0
                yield shard

    def _count(self, size: int) -> None:
        self._unreported_bytes += size

    def _read(self, file: Path) -> Iterator[Shard]:
        name = display_name(file)
        if is_docbin(file):
            data = file.read_bytes()
            self._count(len(data))
            yield Shard(name, InputFormat.conllu, docbin=data)
            return
        chunks = read_chunks(file, self._encoding, self._count)
        start = next(chunks, "")
        chunks = chain([start], chunks)
        layout = self._format
        if layout is None:
            has_trees = content_suffix(file) in TREEBANK_SUFFIXES or is_treebank(start, name)
            layout = InputFormat.conllu if has_trees else self._text_format
        if layout is InputFormat.conllu:
            blocks = split_blocks(split_lines(chunks), name)
            for some_blocks in _batches(blocks, lambda block: len(block.lines), self._words):
                yield Shard(name, layout, blocks=some_blocks)
        else:
            if layout.gives_words:
                passages = read_given_words(chunks, name, layout is InputFormat.vertical)
            else:
                passages = cut_passages(chunks, by_line=layout is not InputFormat.text)
            size = self._words * _CHARACTERS_PER_WORD
            for some_passages in _batches(passages, lambda passage: len(passage.text) + 20, size):
                yield Shard(name, layout, passages=some_passages)


def _files_of(path: str | Path, input_format: InputFormat | None) -> list[Path]:
    if input_format is InputFormat.conllu:
        return list_files(path, ANNOTATED_SUFFIXES)
    files = list_files(path)
    if not Path(path).is_dir():
        return files
    annotated = [file for file in files if content_suffix(file) in ANNOTATED_SUFFIXES]
    texts = [f for f in files if content_suffix(f) not in (*ANNOTATED_SUFFIXES, SHARD_SUFFIX)]
    if input_format is None and annotated:
        if texts:
            warnings.warn(
                f"{path}: reading its {len(annotated)} treebank file(s) and not the {len(texts)} "
                "other(s); to read those as text, give --input-format",
                stacklevel=2,
            )
        return annotated
    if not texts:
        raise ValueError(f"{path}: this folder has no text files")
    return texts


def _batches(
    items: Iterable[Item], weigh: Callable[[Item], int], size: int
) -> Iterator[list[Item]]:
    batch, weight = [], 0
    for item in items:
        batch.append(item)
        weight += weigh(item)
        if weight >= size:
            yield batch
            batch, weight = [], 0
    if batch:
        yield batch
