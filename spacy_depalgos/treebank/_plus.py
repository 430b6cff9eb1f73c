"""CoNLL-U Plus: files whose `# global.columns` line names their columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_HEADER = re.compile(r"[^\S\n]*#[^\S\n]*global\.columns[^\S\n]*=(.*)")
_ANALYSIS = ("ID", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL")


def read_header(line: str) -> tuple[str, ...] | None:
    """The column names, if this is the line that gives them."""
    match = _HEADER.match(line)
    return tuple(match[1].split()) if match else None


def check_names(names: Sequence[str], location: str) -> None:
    upper = [name.upper() for name in names]
    if "FORM" not in upper or len(set(upper)) < len(upper):
        raise ValueError(f"{location}: global.columns must name FORM, and no column twice")


def _header(names: Sequence[str]) -> str:
    return f"# global.columns = {' '.join(names)}"


class OwnColumns(NamedTuple):
    """A sentence's column names, and the cells of each of its rows as the file had them."""

    names: tuple[str, ...]
    cells: list[list[str]]

    def lines(self, comments: list[str], rows: Sequence[Sequence[str]]) -> list[str]:
        """The standard `rows` in this layout, under its header. It grows by the columns of an
        analysis or of confidence, if there is one and no place for it."""
        own = [name.upper() for name in self.names]
        columns = dict(zip(STANDARD, zip(*rows)))
        needed = [
            n for n in ("HEAD", "DEPREL", "MISC") if n not in own and set(columns[n]) != {"_"}
        ]
        wanted = [*(_ANALYSIS if "HEAD" in needed else ()), *needed]
        added = [name for name in dict.fromkeys(wanted) if name not in own]
        columns = {**dict(zip(own, zip(*self.cells))), **columns}
        table = zip(*(columns[name] for name in [*own, *added]))
        return [_header([*self.names, *added]), *comments, *map("\t".join, table)]


class Headers:
    """Every sentence with its own columns is written under a header, so that it can stand alone.
    This keeps one only where the layout changes."""

    def __init__(self) -> None:
        self._names: tuple[str, ...] = STANDARD

    def tidy(self, conllu: bytes) -> bytes:
        if self._names == STANDARD and b"global.columns" not in conllu:
            return conllu
        sentences = conllu.decode().split("\n\n")[:-1]
        return "".join(self._tidy(sentence) + "\n\n" for sentence in sentences).encode()

    def _tidy(self, sentence: str) -> str:
        first, _, rest = sentence.partition("\n")
        before, self._names = self._names, (named := read_header(first)) or STANDARD
        if self._names == before:
            return sentence if before == STANDARD else rest
        return sentence if named else f"{_header(STANDARD)}\n{sentence}"
