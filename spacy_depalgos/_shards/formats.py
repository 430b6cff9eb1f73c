"""The layouts that input can have, and telling a treebank from text."""

import re
import warnings
from collections import Counter
from enum import Enum
from itertools import islice
from pathlib import Path

from .._io.file_formats import CONLLU, JSON, named_format
from .._io.files import display_name
from ..treebank._iob import IobLayout
from ..treebank._plus import read_header
from ..treebank.conllu import InvalidSentences, split_blocks
from ..treebank.sentence import EMPTY

_JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_MARKUP_START = re.compile(r"\s*<(?:!doctype html|html|\?xml)", re.IGNORECASE)
_CONLLU_START = re.compile(r"(?:#.*\n|[^\S\n]*\n)*[01](?:[-.][0-9]+)?(?:\t[^\t\n]*){9}")
_OPENING_COMMENTS = re.compile(r"(?:#.*\n|[^\S\n]*\n)*")
_SENTENCES_TO_TRY = 5
_LINES_TO_JUDGE, _FEWEST_LINES = 200, 3
_LONGEST_WORD = 30


class InputFormat(str, Enum):
    text = "text"  # paragraphs between blank lines
    pdf_text = "pdf-text"  # the same, but a blank line may stand inside a sentence
    paragraphs = "paragraphs"  # a paragraph to a line
    lines = "lines"  # a sentence to a line
    tokenized = "tokenized"  # a sentence to a line, with spaces between its words
    vertical = "vertical"  # a word to a line, with blank lines between sentences
    jsonl = "jsonl"  # a JSON object to a line, whose "text" is read as `text` is
    conllu = "conllu"  # any treebank file

    @property
    def gives_words(self) -> bool:
        return self in (InputFormat.tokenized, InputFormat.vertical)

    @property
    def gives_sentences(self) -> bool:
        return self.gives_words or self is InputFormat.lines


def guess_format(file: Path, start: str, text_format: InputFormat) -> InputFormat:
    """By the file's name, and else by its start. Raise if it is of a format that is not read."""
    name, promised = display_name(file), named_format(file)
    if is_json(file, start):
        return InputFormat.jsonl
    if promised == CONLLU or _is_treebank(start, name):
        return InputFormat.conllu
    if promised or _MARKUP_START.match(start):
        raise ValueError(
            f"{name} is {promised or 'HTML or XML'}, which would be misread as prose; take its "
            "text out first, or give --input-format text"
        )
    _warn_unless_prose(start, name)
    return text_format


def is_json(file: Path, start: str) -> bool:
    return named_format(file) == JSON or bool(_JSON_START.match(start))


def _is_treebank(start: str, name: str) -> bool:
    comments = _OPENING_COMMENTS.match(start)
    if _CONLLU_START.match(start) or (comments and any(map(read_header, comments[0].split("\n")))):
        return True
    return _reads_as_trees(_first_lines(start), name)


def _first_lines(start: str) -> list[str]:
    return start.split("\n", _LINES_TO_JUDGE)[:_LINES_TO_JUDGE]


def _reads_as_trees(lines: list[str], name: str) -> bool:
    try:
        blocks = list(islice(split_blocks(lines, name), _SENTENCES_TO_TRY))
    except ValueError:
        return False
    trees = [
        sentence
        for sentence in InvalidSentences(skip=True).parse(blocks)
        if 0 in sentence.heads or all(word.head == word.deprel == EMPTY for word in sentence.words)
    ]
    if blocks and isinstance(blocks[0].columns, IobLayout):  # as "Jackie O" seems to be
        trees = trees if sum(len(sentence.rows) for sentence in trees) > _FEWEST_LINES else []
    # Two columns hold no heads, so any table of two would pass.
    return bool(blocks) and blocks[0].columns != 2 and 2 * len(trees) > len(blocks)


def _warn_unless_prose(start: str, name: str) -> None:
    lines = [line for line in _first_lines(start) if line.strip() and line[0] != "#"]
    if len(lines) < _FEWEST_LINES:
        return
    tabs, count = Counter(line.strip().count("\t") for line in lines).most_common(1)[0]
    numbered = sum(line.split()[0].isdigit() and len(line.split()) > 3 for line in lines)
    lone_words = sum(len(line.split()) == 1 and len(line) < _LONGEST_WORD for line in lines)
    most = 0.9 * len(lines)
    if (tabs and count > most) or (numbered > most and len({len(x.split()) for x in lines}) < 3):
        doubt = "columns; if it is a treebank, give --input-format conllu"
    elif lone_words > max(most, 10):
        doubt = "a word to a line; if so, give --input-format vertical"
    else:
        return
    warnings.warn(
        f"{name} is read as running text, but it seems to have {doubt} (--input-format text "
        "silences this)",
        stacklevel=1,
    )
