"""A treebank sentence as CoNLL-U has it, with nothing left out."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ._plus import STANDARD, OwnColumns

EMPTY = "_"


class Row(NamedTuple):
    """The ten columns, as text, of a word, a multiword token or an empty node."""

    id: str
    form: str
    lemma: str = EMPTY
    upos: str = EMPTY
    xpos: str = EMPTY
    feats: str = EMPTY
    head: str = EMPTY
    deprel: str = EMPTY
    deps: str = EMPTY
    misc: str = EMPTY

    @property
    def space_after(self) -> bool:
        return self.misc == EMPTY or "SpaceAfter=No" not in self.misc.split("|")


class SurfaceToken(NamedTuple):
    """A piece of the text, and the slice of the sentence's words that it stands for."""

    row: Row
    start: int
    end: int


@dataclass(slots=True)
class Sentence:
    """Comment lines (with their "#") and rows, in the order of the file."""

    comments: list[str]
    rows: list[Row]
    file: str = ""
    line: int = 0
    _own_columns: OwnColumns | None = None

    @property
    def words(self) -> list[Row]:
        """The syntactic words: the rows that are neither multiword tokens nor empty nodes."""
        if self.rows[-1].id == str(len(self.rows)):  # No other rows are among them.
            return self.rows
        return [row for row in self.rows if row.id.isdigit()]

    @property
    def heads(self) -> list[int | None]:
        """Each word's head, counting from 1; 0 for a root and None where it is not annotated."""
        return [None if word.head == EMPTY else int(word.head) for word in self.words]

    @property
    def tokens(self) -> list[SurfaceToken]:
        tokens = []
        covered = 0
        for row in self.rows:
            if "-" in row.id:
                first, covered = map(int, row.id.split("-"))
                tokens.append(SurfaceToken(row, first - 1, covered))
            elif "." not in row.id and (number := int(row.id)) > covered:
                tokens.append(SurfaceToken(row, number - 1, number))
        return tokens

    @property
    def text(self) -> str:
        """The text that the tokens and their SpaceAfter spell."""
        return "".join(row.form + " " * row.space_after for row, _, _ in self.tokens).rstrip()

    @property
    def opens_paragraph(self) -> bool:
        return any(line.lstrip("# ").startswith(("newpar", "newdoc")) for line in self.comments)

    @property
    def location(self) -> str:
        return f"{self.file}, line {self.line}"

    def comment(self, key: str) -> str | None:
        """The value of the comment `# key = value`."""
        for comment in self.comments:
            if _comment_key(comment) == key:
                return comment.partition("=")[2].strip()
        return None

    def set_comment(self, key: str, value: str | None) -> None:
        """Replace the comment `# key = ...`, add it, or remove it if `value` is None."""
        keys = [_comment_key(comment) for comment in self.comments]
        index = keys.index(key) if key in keys else len(keys)
        self.comments[index : index + 1] = [] if value is None else [f"# {key} = {value}"]

    def with_words(self, words: Iterable[Row]) -> "Sentence":
        """A copy with other word rows; comments, multiword tokens and empty nodes stay."""
        rows = list(words)
        if len(rows) < len(self.rows):
            new = iter(rows)
            rows = [next(new) if row.id.isdigit() else row for row in self.rows]
        return Sentence(list(self.comments), rows, self.file, self.line, self._own_columns)

    def to_conllu(self) -> str:
        """The sentence's lines and the blank line that ends it. One that was read from CoNLL-U
        Plus has that file's columns, under the line that names them."""
        if self._own_columns:
            return "\n".join([*self._own_columns.lines(self.comments, self.rows), "\n"])
        return "\n".join([*self.comments, *map("\t".join, self.rows), "\n"])

    def _drop_own_columns(self) -> None:
        """Have it written with the ten standard columns."""
        names = self._own_columns.names if self._own_columns else ()
        self._own_columns = None
        if lost := [name for name in names if name.upper() not in STANDARD]:
            warnings.warn(
                f"CoNLL-U has no column for {', '.join(lost)}; to keep that, end the output's name "
                "in .conllup",
                stacklevel=1,
            )


def _comment_key(comment: str) -> str:
    return comment[1:].partition("=")[0].strip()
