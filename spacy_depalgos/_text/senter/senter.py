"""depalgos_senter: a linear sentence splitter that needs no tags."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.attrs import SENT_START
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..._core.alignment import Alignment
from ..._core.arrays import Batch
from ..._core.component import Component
from ..._core.layout import Layout, offsets_of, write_attributes
from ..._linear.columns import Columns
from . import decoder

_COLUMNS = Columns()
_SPACE_MARK = np.uint32(0x9E3779B1)


class Senter(Component):
    """Decides the tokens whose `is_sent_start` is None. A blank line always ends a sentence."""

    @property
    def labels(self) -> tuple[str, ...]:
        return ("I", "S")

    def _encode(self, docs: Sequence[Doc]) -> tuple[Layout, Batch]:
        """Each Doc is one "sentence" of the batch."""
        no_starts = np.zeros(sum(map(len, docs)), dtype=bool)
        layout = Layout(docs, ["SPACY"], starts=no_starts)
        words = _COLUMNS.encode(layout.word_values(), layout.strings)
        spaced = layout.tokens["SPACY"] | np.append(layout.tokens["IS_SPACE"][1:], np.uint64(0))
        spaced[layout.sentence_offsets[1:] - 1] = 1
        words[:, 0] = (spaced[layout.words] + 1).astype(np.uint32) * _SPACE_MARK
        return layout, Batch(words, layout.offsets)

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        if not Alignment(examples).sentence_starts().any():
            raise ValueError(
                f"The sentence splitter '{self.name}' found no gold sentence boundaries. Pass "
                "examples that have them to nlp.initialize(get_examples), several to a Doc."
            )
        self.model.allocate({"start": 1}, _COLUMNS)

    def _update(self, examples: list[Example], drop: float) -> float:
        alignment = Alignment(examples)
        layout, batch = self._encode(alignment.docs)
        starts = alignment.sentence_starts()
        gold = np.append(starts[layout.words], np.int8(0))
        gold[np.searchsorted(layout.words, np.flatnonzero(starts == 1))] = 1
        order = np.random.permutation(batch.n_sentences)
        gold = gold[batch.word_indices(order)]
        with self.model.learning(dropout=drop) as tables:
            return decoder.split(tables, batch.select(order), np.zeros_like(gold), gold)

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray | None]:
        """For each Doc, 1 or -1 for each token; None if it has nothing to decide."""
        self._require_ready()
        docs = list(docs)
        is_open = [np.count_nonzero(doc.to_array(SENT_START)) < len(doc) for doc in docs]
        open_docs = [doc for doc, flag in zip(docs, is_open) if flag]
        if not open_docs:
            return [None] * len(docs)
        decided = iter(np.split(self._split(open_docs), offsets_of(open_docs)[1:]))
        return [next(decided) if flag else None for flag in is_open]

    def _split(self, docs: list[Doc]) -> np.ndarray:
        layout, batch = self._encode(docs)
        preset = layout.tokens["SENT_START"].astype(np.int8)
        preset[layout.sentence_offsets[:-1]] = 1
        flags = np.append(preset[layout.words], np.int8(-1))
        spaces = np.flatnonzero(layout.tokens["IS_SPACE"])
        following = np.searchsorted(layout.words, spaces)
        keys = layout.tokens["ORTH"][spaces].tolist()
        is_blank_line = np.array([layout.strings[key].count("\n") > 1 for key in keys], bool)
        # A sentence that starts at whitespace has its start already.
        opened = following[preset[spaces] == 1]
        undecided = flags == 0
        flags[following[is_blank_line]] = 1
        flags[opened] = 1
        flags = np.where(undecided, flags, np.append(preset[layout.words], np.int8(-1)))
        decoder.split(self.model.open(), batch, flags[:-1])
        flags[opened] = -1
        starts = np.full(layout.n_tokens, -1, dtype=np.int8)
        starts[layout.words] = flags[:-1]
        return np.where(preset != 0, preset, starts)

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray | None]) -> None:
        for doc, starts in zip(docs, predictions):
            if starts is not None:
                write_attributes(doc, ["SENT_START"], starts)

    def _get_state(self) -> dict[str, Any]:
        return {}

    def _set_state(self, state: dict[str, Any]) -> None:
        self.model.bind(_COLUMNS)
