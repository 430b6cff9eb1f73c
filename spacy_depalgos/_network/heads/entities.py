"""The network's entities: its types, what gold Docs say of them, and what it finds in a text."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.attributes import read_attributes, write_to_all
from ..._docs.cells import words_opening_cells
from ..._docs.conventions import BEGINS, ENTITY_ATTRIBUTES, INSIDE, OR_TYPE, OUTSIDE
from ..._docs.layout import Layout
from ..._docs.token_table import TokenTable
from ..inference import Pass
from ..kernels.spans import entity_rows, forbid_going_on, span_loss, span_probabilities
from ..layers.dense import Floats
from .annotator import Annotator
from .head import GoldWords

SCORES_PER_TYPE = 4
# Few words are in entities, and the encoder that they share with trees should still attend to them.
_WEIGHT = 2


class EntityHead(Annotator):
    """New types go at the end, and so do their scores."""

    name, hidden_width, reads = "entities", 96, ENTITY_ATTRIBUTES

    def __init__(self, names: Iterable[str], calibration: Iterable[float] = ()) -> None:
        self.calibration = list(map(float, calibration))  # the weights of its confidence
        self.names = self.strings = list(names)
        if not self.names or not all(isinstance(name, str) and name for name in self.names):
            raise ValueError("An entity type must be text that is not empty.")
        self.width = 1 + SCORES_PER_TYPE * len(self.names)
        self._keys = np.array(list(map(get_string_id, self.names)), dtype=np.uint64)
        self._gold_types: dict[str, int] = {}  # each ENT_TYPE that `targets` has numbered

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(self.names))

    def with_labels(self, labels: Iterable[str]) -> "EntityHead":
        if not (new := [name for name in labels if name not in self.names]):
            return self
        grown = EntityHead([*self.names, *new], self.calibration)
        grown._gold_types = self._gold_types
        return grown

    def grown_for(self, gold: GoldWords) -> "EntityHead":
        return self.with_labels(gold_types(gold.alignment))

    def has_lessons(self, gold: GoldWords) -> bool:
        return bool(gold.alignment.values("ENT_IOB")[gold.layout.words].any())

    def targets(self, gold: GoldWords) -> np.ndarray:
        """Return each word's mark, and a number for the types that it may have."""
        marks, keys = (gold.alignment.values(name)[gold.layout.words] for name in ENTITY_ATTRIBUTES)
        marks[(marks != 0) & (keys == 0)] = OUTSIDE
        # Its first token may be whitespace, or lie in the sentence before.
        opens = (np.roll(marks, 1) != 0) & (np.roll(keys, 1) != keys)
        opens[gold.layout.offsets[:-1]] = True
        marks[opens & (marks == INSIDE)] = BEGINS
        distinct, index = np.unique(keys, return_inverse=True)
        known, strings = self._gold_types, gold.alignment.strings
        numbers = [known.setdefault(strings[key], len(known)) for key in distinct.tolist()]
        return np.stack([marks, np.array(numbers, np.uint64)[index]], axis=1).astype(np.int16)

    def allowed(self, targets: np.ndarray) -> np.ndarray:
        """bool [words, types]"""
        options = (gold.split(OR_TYPE) for gold in self._gold_types)
        table = [[name in some for name in self.names] for some in options]
        return np.array(table, dtype=bool)[targets[:, 1]]

    def loss(self, scores: Floats, targets: np.ndarray, sentences: Batch) -> tuple[float, Floats]:
        """A word of which the gold Doc says nothing may be anything that fits its neighbours."""
        marks = np.ascontiguousarray(targets[:, 0], np.int32)
        loss, gradient = span_loss(sentences, marks, self.allowed(targets), scores)
        return _WEIGHT * loss, _WEIGHT * gradient

    def decode(self, layout: Layout, run: Pass | None) -> np.ndarray:
        """uint64 [tokens, ENTITY_ATTRIBUTES]. As with spaCy's `ner`, entities that the texts
        have are kept, and so are tokens that are blocked."""
        given = map(layout.tokens.__getitem__, self.reads)
        batch, scores = (run.batch, self._scores(layout, run)) if run else (None, None)
        return entity_rows(batch, scores, layout.words, self._keys, *given)

    def _scores(self, layout: Layout, run: Pass) -> Floats:
        scores, cells = run.scores(self.name), words_opening_cells(layout)
        return scores if cells is None else forbid_going_on(scores, cells)

    def probabilities(self, layout: Layout, run: Pass | None) -> np.ndarray:
        """Return that of each entity that `decode` adds, at its first token, and else NaN."""
        found = np.full(layout.n_tokens, np.nan)
        if run is not None:
            taken = np.isin(layout.word_column("ENT_IOB"), (BEGINS, INSIDE))
            found[layout.words] = span_probabilities(run.batch, self._scores(layout, run), taken)
        return found

    def write(self, docs: list[Doc], found: np.ndarray, overwrite: bool) -> None:
        write_to_all(docs, ENTITY_ATTRIBUTES, found)

    def fill(self, table: TokenTable, found: np.ndarray, overwrite: bool) -> None:
        for name, values in zip(ENTITY_ATTRIBUTES, found.T):
            table.write(name, values)

    def get_state(self) -> dict[str, Any]:
        return {"entities": self.names, "entity_calibration": self.calibration}

    @classmethod
    def from_state(cls, state: dict[str, Any], vocab: Vocab) -> "EntityHead | None":
        return cls(names, state["entity_calibration"]) if (names := state.get("entities")) else None


def gold_types(alignment: Alignment) -> list[str]:
    keys = np.unique(read_attributes(alignment.references, ["ENT_TYPE"])["ENT_TYPE"])
    golds = (alignment.strings[key] for key in keys.tolist())
    return sorted({name for gold in golds for name in gold.split(OR_TYPE) if name})
