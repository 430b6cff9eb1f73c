"""Many texts as one array for each attribute, for a caller that wants CoNLL-U and no Docs."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from spacy.lang.lex_attrs import is_punct
from spacy.strings import StringStore

from .multiword import Multiword


class TokenTable:
    """A `Layout` reads it as it would read Docs. No token is whitespace, and no text is empty.

    columns:        each attribute that is set, for all the tokens. ORTH and SPACY are those of a
                    treebank's words, also inside multiword tokens. HEAD is an index into the table.
    offsets:        the first token of each text, and the end
    line_starts:    the tokens that open a line
    cell_starts:    the tokens that open a cell of a table
    root_relations: (token, relation) for each root whose relation is not "root"
    """

    def __init__(
        self, strings: StringStore, offsets: np.ndarray, forms: np.ndarray, spaces: np.ndarray
    ) -> None:
        self.strings, self.offsets, self._segments = strings, offsets.astype(np.int64), forms
        starts = np.zeros(len(forms), dtype=np.int64)
        starts[offsets[:-1]] = 1
        self.columns = {"ORTH": forms.copy(), "SPACY": spaces, "SENT_START": starts}
        self.multiwords: list[Multiword] = []
        self.line_starts = self.cell_starts = np.zeros(0, dtype=np.intp)
        self.root_relations: Sequence[tuple[int, str]] = ()

    def __iter__(self) -> Iterator[Any]:
        """It holds no Docs, and so nothing that only a Doc can carry, such as constraints."""
        return iter(())

    def read(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        unset = np.zeros(self.offsets[-1], dtype=np.uint64)
        return {
            name: np.ascontiguousarray(self.columns.get(name, unset), np.uint64) for name in names
        }

    def is_punctuation(self, tokens: np.ndarray) -> np.ndarray:
        return np.array([is_punct(self.strings[key]) for key in self._segments[tokens].tolist()])

    def write(self, name: str, values: np.ndarray, overwrite: bool = True) -> None:
        given = None if overwrite else self.columns.get(name)
        self.columns[name] = values if given is None else np.where(given != 0, given, values)
