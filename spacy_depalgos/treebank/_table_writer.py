"""The writer of CoNLL-U. It takes a TokenTable, from `parse` or from _doc_words.py."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import numpy as np
from spacy.strings import StringStore

from .._core.memo import Memo
from .._docs.conventions import BEGINS, INSIDE
from .._docs.token_table import TokenTable
from ._cells import feats_cell, form_cell, label_cell, lemma_cell, upos_cell
from ._entities import entity_entry
from ._fragments import Cells, Fragments

_TAG_CELLS = {"LEMMA": lemma_cell, "POS": upos_cell, "TAG": label_cell, "MORPH": feats_cell}
_NOTHING = 0
_MOST_OPENING_CHARACTERS = 4_000_000  # Each JSON record has an opening of its own.


class TableWriter:
    """Each distinct cell is made once, as a numbered fragment. The output is a list of those."""

    def __init__(self, strings: StringStore) -> None:
        self._strings = strings
        self._start_afresh()

    def _start_afresh(self) -> None:
        strings, self._opening_characters = self._strings, 0

        def cells(make: Callable[[str], str], before: str = "\t") -> Cells:
            return Cells(self._fragments, lambda key: before + make(strings[key]))

        self._fragments = Fragments()
        self._fragment = Memo(self._fragments.add)
        self._forms, self._labels = cells(form_cell, ""), cells(label_cell, "")
        self._tags = {name: cells(make) for name, make in _TAG_CELLS.items()}
        self._entity_ends = {
            kind: cells(partial(_entity_end, *kind))
            for kind in product((BEGINS, INSIDE), (False, True))
        }
        self._ids = Cells(self._fragments, "{}\t".format)
        self._heads = Cells(self._fragments, "\t{}\t".format)

    def write(
        self,
        table: TokenTable,
        openings: Sequence[str],
        space_after: Sequence[bool],
        comment: str = "",
    ) -> bytes:
        """Each text begins with its opening lines, and each sentence with those of `comment`."""
        if self._opening_characters > _MOST_OPENING_CHARACTERS:
            self._start_afresh()
        self._opening_characters += sum(map(len, set(openings)))
        values, fragment = table.read(("ORTH", "SPACY", "DEP", *_TAG_CELLS)), self._fragment
        spaced = values["SPACY"] != 0
        spaced[table.offsets[1:] - 1] = space_after
        is_first, heads = table.columns["SENT_START"] == 1, table.columns["HEAD"]
        tokens, starts = np.arange(len(heads)), np.flatnonzero(is_first)
        sentence, is_root = np.cumsum(is_first) - 1, (heads == tokens) & (values["DEP"] != 0)
        ends, numbers = np.append(starts[1:], len(heads)), tokens - starts[sentence] + 1
        forms = self._forms(values["ORTH"])
        labels = np.where(is_root, fragment["root"], self._labels(values["DEP"]))
        for token, relation in table.root_relations:
            labels[token] = fragment[label_cell(relation)]
        line_ends = np.where(spaced, fragment["\t_\t_\n"], fragment["\t_\tSpaceAfter=No\n"])
        words, gaps = forms.copy(), np.where(spaced, fragment[" "], _NOTHING)
        ranges = np.zeros((4, len(heads)), dtype=np.int32)
        for multiword in table.multiwords:
            first, end = multiword.start, multiword.end
            words[first:end] = gaps[first : end - 1] = _NOTHING
            words[first] = fragment[form_cell(multiword.text)]
            span = fragment[f"{numbers[first]}-{numbers[end - 1]}\t"]
            ranges[:, first] = span, words[first], fragment["\t_" * 6], line_ends[end - 1]
            line_ends[first:end] = fragment["\t_\t_\n"]
        self._mark_entities(table, line_ends)
        gaps[ends - 1] = fragment["\n"]
        rows = [*ranges[: 4 * bool(table.multiwords)], self._ids(numbers), forms]
        rows += [cells(values[name]) for name, cells in self._tags.items()]
        above = self._heads(np.where(is_root, 0, numbers[heads]))
        rows += [np.where(values["DEP"] != 0, above, fragment["\t_\t"]), labels, line_ends]

        # A sentence is its opening and comment, its words and gaps, its rows, and a blank line.
        width = 2 + len(rows)
        laid_out = np.full(3 * len(starts) + width * len(heads), fragment["\n"], dtype=np.int32)
        tops = 3 * np.arange(len(starts)) + width * starts
        laid_out[tops], laid_out[tops + 1] = _NOTHING, fragment[f"{comment}# text = "]
        laid_out[tops[sentence[table.offsets[:-1]]]] = [fragment[lines] for lines in openings]
        for parts, firsts in (([words, gaps], tops + 2), (rows, tops + 2 + 2 * (ends - starts))):
            places = firsts[sentence] + len(parts) * (numbers - 1)
            for column, part in enumerate(parts):
                laid_out[places + column] = part
        return self._fragments.join(laid_out)

    def _mark_entities(self, table: TokenTable, line_ends: np.ndarray) -> None:
        if "ENT_IOB" not in table.columns:
            return
        iob, labels = table.read(("ENT_IOB", "ENT_TYPE")).values()
        is_glued = line_ends != self._fragment["\t_\t_\n"]
        for (value, glued), cells in self._entity_ends.items():
            words = np.flatnonzero((iob == value) & (is_glued == glued) & (labels != 0))
            line_ends[words] = cells(labels[words])


def _entity_end(iob: int, is_glued: bool, label: str) -> str:
    return f"_\t{entity_entry(iob, label)}{'|SpaceAfter=No' if is_glued else ''}\n"
