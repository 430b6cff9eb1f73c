"""A parsed TokenTable as CoNLL-U, with the same bytes that output.py gives for its Docs."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from spacy.strings import StringStore

from .._core.memo import Memo
from .._core.token_table import TokenTable
from ._cells import feats_cell, form_cell, label_cell, lemma_cell, upos_cell

_LINE_ENDS = np.array([b"\t_\tSpaceAfter=No\n", b"\t_\t_\n"], dtype=object)
_GAPS = np.array([b"", b" "], dtype=object)
_TAGS = ("POS", "TAG", "MORPH")
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class TableWriter:
    """Each distinct cell is made once, and a table's text is one join of such pieces."""

    def __init__(self, strings: StringStore) -> None:
        def cells(make: Callable[[str], str], before: str = "") -> Memo:
            return Memo(lambda key: _encode(before + make(strings[key])))

        self._forms, self._lemmas = cells(form_cell), cells(lemma_cell, "\t")
        self._tags = [cells(make, "\t") for make in (upos_cell, label_cell, feats_cell)]
        self._labels = cells(label_cell)

    def write(
        self,
        table: TokenTable,
        openings: Sequence[str],
        space_after: Sequence[bool],
        comment: str,
    ) -> bytes:
        """Each text begins with its opening lines, and each sentence with the line `comment`."""
        values = table.read(("ORTH", "SPACY", "LEMMA", "DEP", *_TAGS))
        spaced = values["SPACY"].astype(np.intp)
        spaced[table.offsets[1:] - 1] = space_after
        bounds = np.append(np.flatnonzero(table.columns["SENT_START"] == 1), len(spaced))
        tokens, heads = np.arange(len(spaced)), table.columns["HEAD"]
        numbers = tokens - np.repeat(bounds[:-1], np.diff(bounds)) + 1
        numerals = range(numbers.max() + 1)
        ids = _objects([b"%d\t" % number for number in numerals])[numbers]
        head_cells = _objects([b"\t%d\t" % number for number in numerals])
        forms = list(map(self._forms.__getitem__, values["ORTH"].tolist()))
        labels = _by_key(values["DEP"], self._labels)
        labels[heads == tokens] = b"root"
        for token, relation in table.root_relations:
            labels[token] = _encode(label_cell(relation))
        line_ends, text = _LINE_ENDS[spaced], _interleave(forms, _GAPS[spaced].tolist())
        for multiword in table.multiwords:
            first, end = multiword.start, multiword.end
            surface = _encode(form_cell(multiword.text))
            row = b"%d-%d\t%s%s" % (numbers[first], numbers[end - 1], surface, b"\t_" * 6)
            ids[first] = row + line_ends[end - 1] + ids[first]
            line_ends[first:end] = _LINE_ENDS[1]
            text[2 * first : 2 * end - 1] = [surface, *[b""] * (2 * (end - first) - 2)]
        before, header = dict(zip(table.offsets.tolist(), openings)), f"{comment}\n# text = "
        for first, end in pairwise(bounds.tolist()):
            opening = _encode("\n" * (first > 0) + before.get(first, "") + header)
            ids[first] = b"".join([opening, *text[2 * first : 2 * end - 1], b"\n", ids[first]])
        pieces = _interleave(
            ids.tolist(),
            forms,
            list(map(self._lemmas.__getitem__, values["LEMMA"].tolist())),
            self._tag_cells([values[name] for name in _TAGS]).tolist(),
            head_cells[np.where(heads == tokens, 0, numbers[heads])].tolist(),
            labels.tolist(),
            line_ends.tolist(),
        )
        return b"".join(pieces) + b"\n"

    def _tag_cells(self, columns: list[np.ndarray]) -> np.ndarray:
        keys = (columns[0] * _MIXER + columns[1]) * _MIXER + columns[2]
        _, examples, index = np.unique(keys, return_index=True, return_inverse=True)
        cells = (_by_key(column[examples], memo) for column, memo in zip(columns, self._tags))
        return _objects(list(map(b"".join, zip(*cells))))[index]


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "replace")


def _objects(items: list[bytes]) -> np.ndarray:
    return np.fromiter(items, dtype=object, count=len(items))


def _by_key(keys: np.ndarray, cells: Memo) -> np.ndarray:
    return _objects(list(map(cells.__getitem__, keys.tolist())))


def _interleave(*columns: list[bytes]) -> list[bytes]:
    pieces = [b""] * (len(columns) * len(columns[0]))
    for index, column in enumerate(columns):
        pieces[index :: len(columns)] = column
    return pieces
