"""The words of some texts, with the spaces and line breaks between them."""

from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import IDX
from spacy.strings import get_string_id

from ..._core.conventions import LINE_STARTS_KEY
from ..._core.layout import Layout, Texts, offsets_of
from ..._core.token_table import TokenTable
from .cues import Kind

_GUILLEMETS = np.array([get_string_id("«"), get_string_id("»")], dtype=np.uint64)
_AFTER_QUOTATION = (Kind.FULL_STOP, Kind.COMMA, Kind.CLOSING)


class Gaps(NamedTuple):
    """An entry for each word, and in `offsets` the first word of each text, and the end."""

    keys: np.ndarray
    facts: Any  # from `Usage.facts`; None for a model of format 1
    spaced: np.ndarray
    opens_line: np.ndarray
    offsets: np.ndarray

    def without(self, hidden: np.ndarray) -> "Gaps":
        """The word before some hidden ones takes the space after them."""
        kept = np.flatnonzero(~hidden)
        spaced = self.spaced[np.append(kept[1:], len(hidden)) - 1]
        offsets = kept.searchsorted(self.offsets)
        return Gaps(self.keys[kept], self.facts[kept], spaced, self.opens_line[kept], offsets)

    def with_tight_quotes(self) -> "Gaps":
        """Without the spaces that French sets inside « and », which hide the way that they face.
        A » that clings to the next word opens a quotation, as in German."""
        opening, closing = (np.flatnonzero(self.keys == key) for key in _GUILLEMETS)
        if not len(opening) + len(closing):
            return self
        spaced = self.spaced.copy()
        spaced[opening[(opening == 0) | self.spaced[opening - 1]]] = False
        following = self.facts[np.minimum(closing + 1, len(spaced) - 1), 0] % Kind.DOTTED
        closes = self.spaced[closing] | np.isin(following, _AFTER_QUOTATION)
        spaced[closing[closes & (closing > 0)] - 1] = False
        # The end of a text is no such space.
        spaced[self.offsets[1:] - 1] = self.spaced[self.offsets[1:] - 1]
        return self._replace(spaced=spaced)


def lay_out(docs: Texts) -> Layout:
    return Layout(docs, ["SPACY", "ENT_IOB"], starts=np.zeros(offsets_of(docs)[-1], dtype=bool))


def words_after_starts(layout: Layout, preset: np.ndarray) -> np.ndarray:
    """The first word of each sentence that is set to start at whitespace."""
    opened = layout.words.searchsorted(np.flatnonzero(layout.tokens["IS_SPACE"] & (preset == 1)))
    return opened[opened < len(layout.words)]


def read_gaps(layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """For each word: whether whitespace follows it, and how many line breaks come before it."""
    tokens = layout.tokens
    spaced = tokens["SPACY"] != 0
    spaced[layout.sentence_offsets[1:] - 1] = True
    line_breaks = np.zeros(len(layout.words) + 1, dtype=np.int64)
    if layout.has_spaces:
        spaced[:-1] |= tokens["IS_SPACE"][1:] != 0
        spaces = np.flatnonzero(tokens["IS_SPACE"])
        counts = [layout.strings[key].count("\n") for key in tokens["ORTH"][spaces].tolist()]
        np.add.at(line_breaks, np.searchsorted(layout.words, spaces), counts)
    if isinstance(layout.texts, TokenTable):
        line_breaks[layout.texts.line_starts] = 1
    for doc, first, _ in layout.text_ranges():
        if characters := doc.doc.user_data.get(LINE_STARTS_KEY):
            opening = first + np.searchsorted(
                doc.doc.to_array(IDX), np.array(characters, np.uint64)
            )
            line_breaks[np.searchsorted(layout.words, opening)] |= 1
    return spaced[layout.words], line_breaks[:-1]
