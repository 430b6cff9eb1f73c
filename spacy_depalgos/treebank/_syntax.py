"""The lines of one sentence, in any supported layout, as checked CoNLL-U rows."""

import re
from collections import Counter
from collections.abc import Sequence

from . import _iob
from ._plus import STANDARD, OwnColumns, read_header
from .sentence import EMPTY, Row, Sentence

CONLLU_COLUMNS = 10
_SHORT_CONLLX_COLUMNS = 8
_MALT_COLUMNS = (2, 3, 4)
_MALT_NAMES = ("FORM", "XPOS", "HEAD", "DEPREL")

Columns = int | tuple[str, ...]  # how many, or their names in CoNLL-U Plus

_RANGE = re.compile(r"([1-9][0-9]{0,8})-([1-9][0-9]{0,8})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WIDE_GAP = re.compile(r" *\t *| {2,}")


class TreebankError(ValueError):
    """A sentence that cannot be read. The message has the file, the line and the cause."""


class _Fault(Exception):
    def __init__(self, offset: int, cause: str) -> None:
        self.offset, self.cause = offset, cause


def count_columns(lines: Sequence[str]) -> int | None:
    """The layout that one sentence suggests; None if the lines are all comments."""
    lines = [line for line in lines if not line.lstrip().startswith("#")]
    if not lines:
        return None
    tabs = any("\t" in line.strip() for line in lines)
    rows = [line.strip().split("\t" if tabs else None) for line in lines]
    columns = Counter(map(len, rows)).most_common(1)[0][0]
    numbered = all(row[0] == str(number) for number, row in enumerate(rows, 1))
    if columns in _MALT_COLUMNS and (tabs or columns > 2):
        # Numbered lines are CoNLL with columns missing, unless there is just the word "1".
        lone_word = len(rows) == 1 and rows[0][2:3] == ["0"]
        if lone_word or not numbered:
            return columns
    if columns == _SHORT_CONLLX_COLUMNS and numbered:
        return columns
    return CONLLU_COLUMNS


def parse_sentence(
    lines: Sequence[str], columns: Columns | _iob.IobLayout, file: str, first_line: int
) -> Sentence:
    """Read the lines between two blank lines, or raise TreebankError."""
    if isinstance(columns, _iob.IobLayout):
        return _parse_iob(lines, columns, file, first_line)
    comments: list[str] = []
    rows: list[Row] = []
    own = None if isinstance(columns, int) else OwnColumns(columns, [])
    try:
        for offset, line in enumerate(lines):
            if "\0" in line:
                raise _Fault(offset, "a NUL character; if the file is text, name its --encoding")
            cells = line.split("\t")
            if len(cells) == CONLLU_COLUMNS == columns and _is_tidy(line, cells):
                rows.append(Row._make(cells))
            elif not _is_comment(line, columns):
                if own:
                    own.cells.append(
                        [c or EMPTY for c in _split_cells(line, len(own.names), offset)]
                    )
                rows.append(_mend_row(line, columns, len(rows) + 1, offset))
            elif rows:
                raise _Fault(offset, "a comment inside a sentence; is a blank line missing?")
            else:
                comments.append(line.lstrip().rstrip("\t"))
        if not rows:
            raise _Fault(0, "comments with no sentence after them")
        _check_heads(rows, _check_ids(rows, len(comments)), len(comments))
    except _Fault as fault:
        raise TreebankError(f"{file}, line {first_line + fault.offset}: {fault.cause}") from None
    if own:
        comments = [comment for comment in comments if read_header(comment) is None]
    return Sentence(comments, rows, file, first_line, own)


def _parse_iob(lines: Sequence[str], layout: _iob.IobLayout, file: str, first: int) -> Sentence:
    comments: list[str] = []
    rows: list[Row] = []
    for number, line in enumerate(lines, first):
        try:
            row = _iob.read_row(line, layout, len(rows) + 1)
        except ValueError as error:
            raise TreebankError(f"{file}, line {number}: {error}") from None
        if row:
            rows.append(row)
        elif not rows:
            comments.append(line)
    if not rows:
        raise TreebankError(f"{file}, line {first}: comments with no sentence after them")
    return Sentence(comments, rows, file, first)


def _is_tidy(line: str, cells: list[str]) -> bool:
    return " " not in line and "" not in cells and line[0] != "#" and not cells[8].isdigit()


def _is_comment(line: str, columns: Columns) -> bool:
    if not line.lstrip().startswith("#"):
        return False
    if not isinstance(columns, int):
        starts_with_word = columns[0].upper() != "ID" and read_header(line) is None
        if len(columns) == 1:
            return not starts_with_word or " " in line.strip()
        return not (starts_with_word and line.count("\t") == len(columns) - 1)
    if columns not in _MALT_COLUMNS:
        return True
    # Malt-TAB lines start with the word, and "#" is a word of the Penn Treebank.
    cells = line.split()
    has_head = len(cells) == columns > 2 and _NUMBER.fullmatch(cells[2])
    return "\t" not in line.strip() and not has_head


def _mend_row(line: str, columns: Columns, number: int, offset: int) -> Row:
    names = _MALT_NAMES[:columns] if columns in _MALT_COLUMNS else columns  # type: ignore[misc]
    if isinstance(names, int):
        cells = _split_cells(line, names, offset)
    else:
        found = zip(map(str.upper, names), _split_cells(line, len(names), offset))
        named = {"ID": str(number), **dict(found)}
        cells = [named.get(name, "") for name in STANDARD]
    if not cells[1]:
        raise _Fault(offset, "the word is empty")
    if not cells[6] and cells[7] not in ("", EMPTY):
        raise _Fault(offset, f"the relation is {_show(cells[7])} but the head is empty")
    if columns == CONLLU_COLUMNS and cells[8].isdigit():
        cells = cells[:8]  # CoNLL-X's projective head and relation have no place in CoNLL-U.
    return Row(*(cell or EMPTY for cell in cells))


def _split_cells(line: str, columns: int, offset: int) -> list[str]:
    cells = [cell.strip(" ") for cell in line.split("\t")]
    while len(cells) > columns and not cells[-1]:
        cells.pop()
    if len(cells) == columns:
        return cells
    # Spaces stand for tabs only if that gives the right count, since words may hold spaces.
    trimmed = line.strip(" \t")
    spaced = _WIDE_GAP.split(trimmed)
    if len(spaced) != columns and "\t" not in trimmed:
        spaced = re.split(" +", trimmed)
    if len(spaced) == columns:
        return spaced
    found = len(cells) if "\t" in trimmed else len(spaced)
    raise _Fault(
        offset, f"expected {columns} columns separated by tabs, found {found} in {_show(line)}"
    )


def _check_ids(rows: list[Row], first_offset: int) -> list[int]:
    """Check the order of words, multiword tokens and empty nodes; return the words' row indices."""
    words: list[int] = []
    empty_nodes = range_end = range_offset = 0
    for index, row in enumerate(rows):
        offset, expected = first_offset + index, len(words) + 1
        if row.id == str(expected):
            words.append(index)
            empty_nodes = 0
        elif match := _RANGE.fullmatch(row.id):
            first, last = map(int, match.groups())
            if last <= first:
                raise _Fault(offset, f"multiword token {row.id} must end after it starts")
            if first <= range_end:
                raise _Fault(offset, f"multiword token {row.id} overlaps the one before it")
            if first != expected:
                raise _Fault(offset, f"multiword token {row.id} must come just before word {first}")
            range_end, range_offset = last, offset
        elif _EMPTY_NODE.fullmatch(row.id):
            empty_nodes += 1
            if row.id != f"{len(words)}.{empty_nodes}" or (index and "-" in rows[index - 1].id):
                raise _Fault(offset, f"empty node {row.id} is out of order")
        elif any(row.id == rows[earlier].id for earlier in words):
            hint = "; is a blank line missing?" if row.id == "1" else ""
            raise _Fault(offset, f"id {row.id} is repeated (expected {expected}){hint}")
        else:
            raise _Fault(offset, f"expected id {expected}, found {_show(row.id)}")
    if not words:
        raise _Fault(first_offset, "a sentence with no words")
    if range_end > len(words):
        raise _Fault(range_offset, f"multiword token reaches past the last word, {len(words)}")
    return words


def _check_heads(rows: list[Row], words: list[int], first_offset: int) -> None:
    numbers = {rows[index].id: number for number, index in enumerate(words, 1)}
    numbers["0"] = numbers[EMPTY] = 0
    heads = [0]
    for index in words:
        head = rows[index].head
        if head not in numbers:
            if _NUMBER.fullmatch(head):
                cause = f"head {head} is out of range: the sentence has {len(words)} words"
            else:
                cause = f"head {_show(head)} is neither a word's id, 0 nor _"
            raise _Fault(first_offset + index, cause)
        heads.append(numbers[head])
    if cycle := _find_cycle(heads):
        path = " -> ".join(map(str, [*cycle[:20], cycle[0]]))
        raise _Fault(first_offset + words[cycle[0] - 1], f"the heads form a cycle: {path}")


def _find_cycle(heads: list[int]) -> list[int]:
    reached_from = [0] * len(heads)
    for start in range(1, len(heads)):
        word = start
        while word and not reached_from[word]:
            reached_from[word] = start
            word = heads[word]
        if word and reached_from[word] == start:
            cycle = [word]
            while heads[cycle[-1]] != word:
                cycle.append(heads[cycle[-1]])
            return cycle
    return []


def _show(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:60] + "...")
