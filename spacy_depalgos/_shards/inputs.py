"""Input files as a stream of shards, which are the same however many workers will take them."""

import hashlib
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, filterfalse, starmap
from pathlib import Path
from typing import NamedTuple, TypeVar

import srsly

from .._io.files import (
    ANNOTATED_SUFFIXES,
    STANDARD_STREAM,
    content_suffix,
    display_name,
    is_paperwork,
    list_files,
)
from .._io.text_input import read_chunks, split_lines, with_plain_line_ends
from ..treebank.conllu import Block, split_blocks
from ..treebank.docs import is_docbin
from .formats import InputFormat, guess_format
from .given_words import read_given_words
from .originals import Original, Recorder
from .passages import Passage, cut_passages, join_unfinished
from .records import Record, read_records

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
    # What the input had in the place of each passage, if `Inputs` was asked to keep that.
    originals: list[Original] = field(default_factory=list)
    records: dict[int, Record] = field(default_factory=dict)  # by the passage that opens each
    input_bytes: int = 0

    def digest(self, job_key: str) -> str:
        """A name for the result of this job on this content."""
        content = [job_key, self.file, self.format.value, self.opens_file, self.docbin]
        sentences = [(lines, columns, line) for lines, columns, _, line in self.blocks]
        texts = [self.passages, self.originals, list(self.records.items())]
        return hashlib.sha256(srsly.msgpack_dumps([content, texts, sentences])).hexdigest()


class _Excerpt(NamedTuple):
    passage: Passage
    original: Original | None = None
    record: Record | None = None

    def weight(self) -> int:
        fields = len(self.record.fields) if self.record else 0
        return len(self.passage.text) + fields + 20


class Inputs:
    """The shards of some files and folders ("-" is standard input), in order.

    Without `input_format`, a file is a treebank or JSON records if its extension or its first lines
    say so, and otherwise `text_format`. A folder must not hold both treebanks and text.

    `originals` keeps the input's own characters beside each passage. `for_docs` does so too, and
    leaves each JSON record in one excerpt.
    """

    def __init__(
        self,
        paths: Sequence[str | Path],
        input_format: InputFormat | None = None,
        *,
        text_format: InputFormat = InputFormat.text,
        encoding: str | None = None,
        words_per_shard: int = WORDS_PER_SHARD,
        skip_invalid: bool = False,
        originals: bool = False,
        for_docs: bool = False,
    ) -> None:
        self.files = [file for path in paths for file in _files_of(path, input_format)]
        self._format, self._text_format = input_format, text_format
        self._encoding, self._words = encoding, words_per_shard
        self._skip_invalid = skip_invalid
        self._originals, self._for_docs = originals or for_docs, for_docs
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
        recorder = Recorder()
        chunks = read_chunks(file, self._encoding, self._count, recorder.add)
        start = next(chunks, "")
        chunks = chain([start], chunks)
        layout = self._format or guess_format(file, start, self._text_format)
        if not self._originals or layout in (InputFormat.conllu, InputFormat.jsonl):
            recorder.stop()
        if layout is InputFormat.conllu:
            blocks = split_blocks(split_lines(chunks), name)
            for some_blocks in _batches(blocks, lambda block: len(block.lines), self._words):
                yield Shard(name, layout, blocks=some_blocks)
            return
        if layout is InputFormat.jsonl:
            excerpts = self._read_records(chunks, name)
        else:
            excerpts = self._excerpts(_read_passages(chunks, name, layout), recorder)
        for some in _batches(excerpts, _Excerpt.weight, self._words * _CHARACTERS_PER_WORD):
            yield Shard(
                name,
                layout,
                passages=[excerpt.passage for excerpt in some],
                originals=[excerpt.original for excerpt in some if excerpt.original],
                records={
                    index: excerpt.record for index, excerpt in enumerate(some) if excerpt.record
                },
            )

    def _excerpts(self, passages: Iterable[Passage], recorder: Recorder) -> Iterator[_Excerpt]:
        if self._originals:
            return starmap(_Excerpt, recorder.pair(passages))
        return map(_Excerpt, passages)

    def _read_records(self, chunks: Iterable[str], name: str) -> Iterator[_Excerpt]:
        empty = first_empty = 0
        for text, record in read_records(split_lines(chunks), name, self._skip_invalid):
            if self._for_docs:
                yield _Excerpt(Passage(text, True, True), Original(0, "", text, "", True), record)
                continue
            passages = cut_passages([with_plain_line_ends(text)], by_line=False)
            excerpts = self._excerpts(passages, Recorder(text))
            if first := next(excerpts, None):
                yield first._replace(record=record)
                yield from excerpts
            else:
                empty, first_empty = empty + 1, first_empty or record.line
        if empty:
            warnings.warn(
                f"{name}: left out {empty} record(s) whose text has no words, the first at line "
                f"{first_empty}; a .spacy output keeps them",
                stacklevel=1,
            )


def _read_passages(chunks: Iterable[str], name: str, layout: InputFormat) -> Iterable[Passage]:
    if layout.gives_words:
        return read_given_words(chunks, name, layout is InputFormat.vertical)
    if layout is InputFormat.pdf_text:
        return join_unfinished(cut_passages(chunks, by_line=False))
    return cut_passages(chunks, by_line=layout is not InputFormat.text)


def _files_of(path: str | Path, input_format: InputFormat | None) -> list[Path]:
    files = list_files(path, ANNOTATED_SUFFIXES if input_format is InputFormat.conllu else None)
    if not Path(path).is_dir() or input_format is InputFormat.conllu:
        return files
    annotated = [file for file in files if content_suffix(file) in ANNOTATED_SUFFIXES]
    texts = [f for f in files if content_suffix(f) not in (*ANNOTATED_SUFFIXES, SHARD_SUFFIX)]
    if input_format is None and annotated:
        if text := next(filterfalse(is_paperwork, texts), None):
            raise ValueError(
                f"{path} holds both text, such as {text}, and annotated files, such as "
                f"{annotated[0]}; choose with --input-format text or conllu, or name the files"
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
