"""IOB files: a word to a line, with its entity tag in one of the columns."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ._misc import escape
from .sentence import Row

_TAG = re.compile(r"O|([BILUES])-(\S.*)")
_MOST_COLUMNS = 5
DOCUMENT_START = "-DOCSTART-"


class IobLayout(NamedTuple):
    """How many columns there are, and which have the word and the tag. Others are not read."""

    size: int
    word: int
    tag: int


def split_cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.strip().split("\t" if "\t" in line.strip() else None)]


def find_layout(sentences: Sequence[Sequence[str]]) -> IobLayout | None:
    """The layout, if a column of these sentences' lines has mostly entity tags."""
    tables = [[split_cells(line) for line in lines if line[0] != "#"] for lines in sentences]
    sizes = Counter(len(row) for table in tables for row in table)
    size = max(sizes, key=sizes.__getitem__, default=0)
    if not 2 <= size <= _MOST_COLUMNS:
        return None
    rows = [row for table in tables for row in table if len(row) == size]
    tags = [n for n in range(size) if 2 * sum(bool(_TAG.fullmatch(r[n])) for r in rows) > len(rows)]
    if not tags:
        return None
    if size > 2 and all(row[0].isdigit() for row in rows):
        # GermEval's nested entities come after the outer ones, and CoNLL 2003's chunks before.
        return IobLayout(size, 1, tags[0])
    return IobLayout(size, 0 if tags[-1] else 1, tags[-1])


def read_row(line: str, layout: IobLayout, number: int) -> Row | None:
    """The sentence's word with this number, or None for a comment. Raises ValueError."""
    cells = split_cells(line)
    if len(cells) < layout.size:
        cells = line.split()
    tag = _TAG.fullmatch(cells[layout.tag]) if len(cells) == layout.size else None
    if tag is None and line[0] == "#":
        return None
    if tag is None or not cells[layout.word]:
        raise ValueError(
            f"expected {layout.size} columns with a word and an entity tag (O, B-TYPE or I-TYPE), "
            f"found {line[:60]!r}"
        )
    place = tag[1]
    if number == 1:  # In IOB1 an entity may open with I, and must not join the sentence before.
        place = {"I": "B", "L": "U", "E": "S"}.get(place, place)
    mark = f"{place}-{escape(tag[2])}" if place else "O"
    return Row(str(number), cells[layout.word], misc=f"NE={mark}")
