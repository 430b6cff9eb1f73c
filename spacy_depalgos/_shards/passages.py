"""Cutting a stream of text into passages of bounded size, each of which becomes a Doc."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

from .._docs.cells import find_cell_starts
from .._docs.typography import composed
from .._text.graphemes import clusters
from .._text.line_wraps import find_wraps, without

MAX_PASSAGE_CHARACTERS = 100_000
# spaCy's tokenizer takes quadratic time in the length of a run without spaces.
MAX_RUN_CHARACTERS = 1_000

_LINE_BREAK = "\r"  # stands for one inside a paragraph, until the passage is made
_SPACES = " \t" + _LINE_BREAK
_AS_SPACES = str.maketrans(_SPACES, " " * len(_SPACES))
_BLANK_LINE = re.compile(r"\n\s*\n")
_LINE_END = re.compile(r"\n")
_LONG_RUN = re.compile(rf"(?<![^ ])[^ ]{{{MAX_RUN_CHARACTERS + 1},}}")
_CLOSERS = "[\"'”’»)」』）]{0,3}"
# Four letters before a full stop rule out most abbreviations.
_SENTENCE_END = re.compile(rf"(?<=\w{{4}})[.!?।؟]{_CLOSERS}(?= [^a-z])")
_SURE_END = re.compile(rf"[。！？]{_CLOSERS}|{_SENTENCE_END.pattern}")
_SURE_END_CONTEXT = 8  # the characters before a place that `_SURE_END` may read
_PLACES_TO_CUT = (
    _SURE_END,
    re.compile(rf"[.!?]{_CLOSERS}(?= )"),
    re.compile(r"[^ ](?= )"),
    re.compile(r"[，、；,;]"),
)


class Passage(NamedTuple):
    """A paragraph or line, or a part of a long one, in NFC and with single spaces only."""

    text: str
    opens_paragraph: bool
    space_after: bool
    line_starts: tuple[int, ...] = ()  # the characters before which a space was a line break
    cell_starts: tuple[int, ...] = ()  # those that open a cell between tabs


def cut_passages(chunks: Iterable[str], *, by_line: bool) -> Iterator[Passage]:
    """Divide text at line ends, or else at blank lines. Where chunks end makes no difference."""
    unfinished, opens = "", True
    for chunk in chain(_tidy_whitespace(chunks, _LINE_END if by_line else _BLANK_LINE), "\n"):
        paragraphs = (unfinished + chunk).split("\n")
        for number, text in enumerate(paragraphs, 1):
            text = text.lstrip(_SPACES)
            while len(text) > MAX_PASSAGE_CHARACTERS:
                cut = _best_cut(
                    text[: MAX_PASSAGE_CHARACTERS + 1].translate(_AS_SPACES),
                    MAX_PASSAGE_CHARACTERS * 9 // 10,
                    MAX_PASSAGE_CHARACTERS,
                )
                yield _passage(text[:cut], opens, text[cut] in _SPACES)
                text, opens = text[cut:].lstrip(_SPACES), False
            if number == len(paragraphs):
                unfinished = text
            elif text:
                yield _passage(text, opens, True)
                opens = True


def join_unfinished(passages: Iterable[Passage]) -> Iterator[Passage]:
    """Make a line break of each blank line that may stand inside a sentence, as in a PDF's text."""
    held: list[Passage] = []
    size = 0
    for passage in passages:
        if held and (
            size + len(passage.text) > MAX_PASSAGE_CHARACTERS
            or not passage.opens_paragraph
            or _surely_ends(held[-1].text, passage.text)
        ):
            yield _as_lines(held)
            held, size = [], 0
        held.append(passage)
        size += len(passage.text) + 1
    if held:
        yield _as_lines(held)


def _surely_ends(text: str, following: str) -> bool:
    tail = text[-_SURE_END_CONTEXT:]
    ends = (match.end() for match in _SURE_END.finditer(f"{tail} {following[0]}"))
    return len(tail) in ends and not following[0].islower()


def _as_lines(passages: list[Passage]) -> Passage:
    lines = [
        passage.text[start : end - 1]
        for passage in passages
        for start, end in pairwise([0, *passage.line_starts, len(passage.text) + 1])
    ]
    return _passage(_LINE_BREAK.join(lines), passages[0].opens_paragraph, passages[-1].space_after)


def _passage(text: str, opens_paragraph: bool, space_after: bool) -> Passage:
    text = composed(text)
    text = without(text, find_wraps(text))
    lines, cells = text.split(_LINE_BREAK), tuple(find_cell_starts(text)) if "\t" in text else ()
    starts = tuple(accumulate(len(line) + 1 for line in lines[:-1]))
    return Passage(" ".join(lines).replace("\t", " "), opens_paragraph, space_after, starts, cells)


def _tidy_whitespace(chunks: Iterable[str], boundary: re.Pattern[str]) -> Iterator[str]:
    """Turn whitespace into "\\n" where it ends a paragraph, and elsewhere into one of _SPACES."""
    gap = ""
    for chunk in chunks:
        text = gap + chunk.replace("\0", " ")
        body = text.rstrip()
        # Whitespace at the end waits for the next chunk, which may add to it.
        gap = "\n" * min(2, text.count("\n", len(body))) or _one_space(text[len(body) :])
        parts = boundary.split(body)
        lead = parts[0][: len(parts[0]) - len(parts[0].lstrip())] if parts[0].strip() else ""
        lead = _LINE_BREAK if "\n" in lead else _one_space(lead)
        yield lead + "\n".join(map(_tidy_lines, parts))


def _one_space(whitespace: str) -> str:
    return "\t" if "\t" in whitespace else whitespace and " "


def _tidy_lines(paragraph: str) -> str:
    if paragraph.isprintable() and "  " not in paragraph:  # No whitespace but " " is printable.
        return paragraph.strip()
    rows = ((" ".join(cell.split()) for cell in line.split("\t")) for line in paragraph.split("\n"))
    lines = ("\t".join(filter(None, cells)) for cells in rows)
    return _LINE_BREAK.join(filter(None, lines))


def cut_long_runs(text: str) -> Iterator[str]:
    """The text in parts that are cheap to tokenize: one part, unless it has a very long run."""
    start = 0
    for run in _LONG_RUN.finditer(text) if len(text) > MAX_RUN_CHARACTERS else ():
        cut = run.start()
        while run.end() - cut > MAX_RUN_CHARACTERS:
            ahead = text[cut : cut + MAX_RUN_CHARACTERS + 1]
            cut += _best_cut(ahead, MAX_RUN_CHARACTERS // 2, MAX_RUN_CHARACTERS)
            yield text[start:cut]
            start = cut
    yield text[start:]


def _best_cut(text: str, first: int, limit: int) -> int:
    for place in _PLACES_TO_CUT:
        if ends := [match.end() for match in place.finditer(text, first, limit)]:
            return ends[-1]
    # The text begins with a whole cluster, so the halves of flags pair off.
    last_cluster = limit + 1 - len(clusters(text[: limit + 1])[-1])
    return last_cluster if last_cluster > first else limit
