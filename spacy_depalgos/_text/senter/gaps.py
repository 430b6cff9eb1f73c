"""The words of some texts, with the spaces and line breaks between them."""

from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import IDX
from spacy.strings import StringStore, get_string_id

from ..._docs.conventions import LINE_STARTS_KEY
from ..._docs.layout import Layout, Texts
from ..._docs.token_table import TokenTable
from ..line_wraps import find_wraps, has_unspaced_script
from .cues import Kind

_LEFT_ANGLE, _RIGHT_ANGLE, _LEFT_CURLY = (np.uint64(get_string_id(mark)) for mark in "«»“")
_AROUND = np.array([-3, -2, -1, 1, 2, 3])
# NumPy is slow to compare with a member of an enum.
_QUOTE, _CASELESS = Kind.QUOTE.value, Kind.CASELESS.value
_CLOSES_QUOTE = np.isin(np.arange(2 * Kind.DOTTED), (Kind.FULL_STOP, Kind.COMMA, Kind.CLOSING))
_ENDINGS = (Kind.FULL_STOP, Kind.TERMINAL, Kind.ELLIPSIS, Kind.QUOTE)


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

    def with_facing_quotes(self) -> "Gaps":
        """Spaced as in English, which shows the way that a quotation mark faces. French has a space
        inside « and », and Chinese none before “. German uses » to open and “ to close."""
        at = (self.facts[:, 0] == _QUOTE).nonzero()[0]
        if not len(at):
            return self
        keys, following = self.keys[at], self.facts[np.minimum(at + 1, len(self.keys) - 1), 0]
        bounds = np.zeros(len(self.keys) + 1, dtype=bool)
        bounds[self.offsets] = True
        is_first, is_last = bounds[at], bounds[at + 1]
        before, after, spaced = self.spaced[at - 1] | is_first, self.spaced[at], self.spaced.copy()
        spaced[at[(keys == _LEFT_ANGLE) & before & ~is_last]] = False
        closes = after | _CLOSES_QUOTE[following]
        spaced[at[(keys == _RIGHT_ANGLE) & closes & ~is_first] - 1] = False
        opens = ~after & (following <= Kind.NUMBER.value)
        spaced[at[(keys == _LEFT_CURLY) & opens & ~is_first] - 1] = True
        return self._replace(spaced=spaced)

    def without_script_spaces(self, strings: StringStore) -> "Gaps":
        """Chinese and Japanese may have a space beside a number or a Latin word. Their treebanks
        have one only between sentences."""
        kinds = self.facts[:, 0]
        is_caseless = kinds == _CASELESS
        if not np.count_nonzero(is_caseless):
            return self
        is_open = ~np.isin(kinds[:-1], _ENDINGS) & (kinds[:-1] < Kind.DOTTED) & self.spaced[:-1]
        is_open &= ~(is_caseless[:-1] & is_caseless[1:]) & ~self.opens_line[1:]
        is_open[self.offsets[1:-1] - 1] = False
        in_script = np.logical_or.reduceat(is_caseless, self.offsets[:-1])
        is_open &= in_script.repeat(np.diff(self.offsets))[:-1]
        spaced, at = self.spaced.copy(), np.flatnonzero(is_open)
        pairs = zip(self.keys[at].tolist(), self.keys[at + 1].tolist())
        spaced[at] = [not has_unspaced_script(strings[a][-1] + strings[b][0]) for a, b in pairs]
        return self._replace(spaced=spaced)


def lay_out(docs: Texts) -> Layout:
    return Layout(docs, ["SPACY", "ENT_IOB"], starts=False)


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
        spaces = np.flatnonzero(tokens["IS_SPACE"])
        wraps = _wraps(layout, spaces)
        spaced[:-1] |= tokens["IS_SPACE"][1:] != 0
        spaced[wraps - 1], spaces = False, np.setdiff1d(spaces, wraps, assume_unique=True)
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
    return spaced[layout.words] if layout.has_spaces else spaced, line_breaks[:-1]


def _wraps(layout: Layout, spaces: np.ndarray) -> np.ndarray:
    """Those of the whitespace tokens at which a line of Chinese or Japanese only wraps."""
    found, keys = [np.zeros(0, dtype=np.intp)], layout.tokens["ORTH"]
    beside = keys[(spaces[:, None] + _AROUND).clip(0, len(keys) - 1)]
    # Making a Doc's text is slow, and most have no such script.
    texts = ("".join(map(layout.strings.__getitem__, row)) for row in beside.tolist())
    spaces = spaces[np.fromiter(map(has_unspaced_script, texts), bool)]
    for doc, first, end in layout.text_ranges() if len(spaces) else ():
        if len(inner := spaces[(first < spaces) & (spaces < end - 1)]):
            ends = [end for _, end in find_wraps(doc.text)]
            found.append(inner[np.isin(doc.doc.to_array(IDX)[inner + 1 - first], ends)])
    return np.concatenate(found)
