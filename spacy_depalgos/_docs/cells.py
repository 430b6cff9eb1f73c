"""The cells of tables that are typed with tabs."""

import re
from collections.abc import Iterator

import numpy as np

from .conventions import CELL_STARTS_KEY
from .layout import Layout
from .token_table import TokenTable

_CELL = re.compile(r"\S[^\t]*")


def find_cell_starts(text: str) -> Iterator[int]:
    """Yield the first character of each cell, and that of each line after a row of cells."""
    start, follows_row = 0, False
    for line in text.splitlines(keepends=True):
        cells = [start + cell.start() for cell in _CELL.finditer(line)]
        yield from cells if len(cells) > 1 else cells[:follows_row]
        start, follows_row = start + len(line), len(cells) > 1


def words_opening_cells(layout: Layout) -> np.ndarray | None:
    if isinstance(layout.texts, TokenTable):
        return layout.texts.cell_starts if len(layout.texts.cell_starts) else None
    has_tabs = layout.has_spaces and any(
        "\t" in layout.strings[key]
        for key in set(layout.tokens["ORTH"][layout.tokens["IS_SPACE"] != 0].tolist())
    )
    tokens = []
    for index, text in enumerate(layout.texts):
        doc = text.doc
        noted = doc.user_data.get(CELL_STARTS_KEY)
        if starts := noted or (has_tabs and list(find_cell_starts(doc.text))):
            opening = np.flatnonzero(np.isin(doc.to_array("IDX"), starts))
            tokens.append(layout.text_offsets[index] + opening)
    return np.flatnonzero(np.isin(layout.words, np.concatenate(tokens))) if tokens else None
