"""Streaming CoNLL-U in and out. CoNLL-U Plus, CoNLL-X, Malt-TAB and IOB are read as CoNLL-U."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import NamedTuple

from .._io.file_formats import CONLLU, check_output_format
from .._io.files import TREEBANK_SUFFIXES, content_suffix, display_name, list_files
from .._io.outputs import open_output
from .._io.text_input import read_chunks, split_lines
from ._iob import DOCUMENT_START, IobLayout, find_layout
from ._plus import STANDARD, Headers, check_names, read_header
from ._syntax import CONLLU_COLUMNS, Columns, TreebankError, count_columns, parse_sentence
from .sentence import Sentence

_SENTENCES_TO_TELL_LAYOUT = 20


class Block(NamedTuple):
    """The unchecked lines of one sentence, which a worker can parse far from their file."""

    lines: list[str]
    columns: Columns | IobLayout
    file: str
    first_line: int


class InvalidSentences:
    """What to do with sentences that cannot be read: stop at the first, or skip and count them."""

    def __init__(self, skip: bool) -> None:
        self.skip = skip
        self.count = 0
        self.first_message = ""

    def parse(self, blocks: Iterable[Block]) -> Iterator[Sentence]:
        for block in blocks:
            try:
                yield parse_sentence(*block)
            except TreebankError as error:
                if not self.skip:
                    raise TreebankError(
                        f"{error} (--skip-invalid, or the `skip_invalid` setting, skips such "
                        "sentences)"
                    ) from None
                self.add(1, str(error))

    def add(self, count: int, first_message: str) -> None:
        self.count += count
        self.first_message = self.first_message or first_message

    def warn(self) -> None:
        if self.count:
            noun = "sentence" if self.count == 1 else "sentences"
            message = f"skipped {self.count} invalid {noun}; the first: {self.first_message}"
            warnings.warn(message, stacklevel=2)


def read_sentences(
    path: str | Path, *, encoding: str | None = None, skip_invalid: bool = False
) -> Iterator[Sentence]:
    """Stream the sentences of a treebank file, or of a folder of them.

    A faulty sentence raises TreebankError; with `skip_invalid`, one warning at the end counts them.
    """
    invalid = InvalidSentences(skip_invalid)
    for file in list_files(path, TREEBANK_SUFFIXES):
        yield from invalid.parse(read_blocks(file, encoding))
    invalid.warn()


def write_sentences(sentences: Iterable[Sentence], path: str | Path) -> None:
    """Write CoNLL-U (gzip if the name ends in .gz). The file appears only when it is complete.

    Sentences of CoNLL-U Plus keep their own columns, unless the name ends in .conllu.
    """
    check_output_format(path, CONLLU)
    headers, ten_columns = Headers(), wants_ten_columns(path)
    with open_output(path) as file:
        for sentence in sentences:
            if ten_columns and sentence._own_columns:
                sentence = copy(sentence)
                sentence._drop_own_columns()
            file.write(headers.tidy(sentence.to_conllu().encode("utf-8")))


def wants_ten_columns(output: str | Path | None) -> bool:
    return output is not None and content_suffix(output) in (".conllu", ".conll-u")


def sentences_from_text(text: str, name: str) -> Iterator[Sentence]:
    """The sentences of a treebank held in a string, which errors call `name`."""
    return (parse_sentence(*block) for block in split_blocks(text.split("\n"), name))


def read_blocks(file: str | Path, encoding: str | None = None) -> Iterator[Block]:
    """Cut one file at its blank lines."""
    return split_blocks(split_lines(read_chunks(file, encoding)), display_name(file))


def split_blocks(lines: Iterable[str], name: str) -> Iterator[Block]:
    paragraphs = _paragraphs(lines)
    # Several sentences vote on the layout, so that a faulty first one does not spoil the rest.
    opening = list(islice(paragraphs, _SENTENCES_TO_TELL_LAYOUT))
    headers = (read_header(line) for _, block in opening for line in block if line[0] == "#")
    if (layout := find_layout([block for _, block in opening])) and not any(headers):
        yield from _iob_blocks(chain(opening, paragraphs), layout, name)
        return
    votes = Counter(filter(None, (count_columns(block) for _, block in opening)))
    columns: Columns = max([CONLLU_COLUMNS, *votes], key=votes.__getitem__)
    for first_line, block in chain(opening, paragraphs):
        for offset, line in enumerate(takewhile(lambda line: line.lstrip()[0] == "#", block)):
            if (names := read_header(line)) is not None:
                check_names(names, f"{name}, line {first_line + offset}")
                columns = CONLLU_COLUMNS if names == STANDARD else names
        if len(block) > 1 or read_header(block[0]) is None:
            yield Block(block, columns, name, first_line)


def _iob_blocks(
    paragraphs: Iterable[tuple[int, list[str]]], layout: IobLayout, name: str
) -> Iterator[Block]:
    for first_line, lines in paragraphs:
        skipped = int(lines[0].startswith(DOCUMENT_START))
        if lines[skipped:]:
            yield Block(lines[skipped:], layout, name, first_line + skipped)


def _paragraphs(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    paragraph: list[str] = []
    number = 0
    for number, line in enumerate(lines, 1):
        if line and not line.isspace():
            paragraph.append(line)
        elif paragraph:
            yield number - len(paragraph), paragraph
            paragraph = []
    if paragraph:
        yield number + 1 - len(paragraph), paragraph
