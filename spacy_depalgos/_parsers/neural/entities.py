"""The network's entities: its types, what gold Docs say of them, and what it finds in a text."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from spacy.strings import get_string_id

from ..._docs.arrays import Batch
from ..._docs.conventions import BEGINS, ENTITY_ATTRIBUTES, INSIDE, OUTSIDE
from ..._docs.layout import Layout, read_attributes
from ..._network.layers.dense import Floats
from ..biaffine.loss import WordLoss
from ..biaffine.word_heads import ENTITIES
from ..trees.gold import Gold
from .inference import Pass
from .spans import best_spans, span_loss

SCORES_PER_TYPE = 4
# Few words are in entities, and the encoder that they share with trees should still attend to them.
_WEIGHT = 2


class EntityTypes:
    """New types go at the end, and so do their scores."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = list(names)
        if not self.names or not all(isinstance(name, str) and name for name in self.names):
            raise ValueError("An entity type must be text that is not empty.")
        self.width = 1 + SCORES_PER_TYPE * len(self.names)
        # The last is for -1, which stands for no type.
        self._keys = np.array([*map(get_string_id, self.names), 0], dtype=np.uint64)

    def read(self, gold: Gold) -> tuple[np.ndarray, np.ndarray]:
        """Each word's mark and type, as spans.pyx takes them."""
        marks, keys = (gold.alignment.values(name)[gold.layout.words] for name in ENTITY_ATTRIBUTES)
        marks[(marks != 0) & (keys == 0)] = OUTSIDE
        # Its first token may be whitespace, or lie in the sentence before.
        opens = (np.roll(marks, 1) != 0) & (np.roll(keys, 1) != keys)
        opens[gold.layout.offsets[:-1]] = True
        marks[opens & (marks == INSIDE)] = BEGINS
        types = (keys[:, None] == self._keys).argmax(axis=1)
        return marks.astype(np.int32), types.astype(np.int32)

    def loss(self, gold: Gold, batch: Batch) -> WordLoss:
        """A word of which the gold Doc says nothing may be anything that fits its neighbours."""
        marks, types = self.read(gold)

        def weighted_loss(scores: Floats) -> tuple[float, Floats]:
            loss, gradient = span_loss(batch, marks, types, scores)
            return _WEIGHT * loss, _WEIGHT * gradient

        return weighted_loss

    def find(self, layout: Layout, run: Pass | None) -> np.ndarray:
        """uint64 [tokens, ENTITY_ATTRIBUTES]. As with spaCy's `ner`, entities that the texts
        have are kept, and so are tokens that are blocked."""
        given = np.stack(list(read_attributes(layout.texts, ENTITY_ATTRIBUTES).values()), axis=1)
        taken = (given[:, 0] == INSIDE) | (given[:, 0] == BEGINS)
        found = np.zeros_like(given)
        found[:, 0] = OUTSIDE
        if run is not None:
            closed = taken[layout.words]

            def choose(part: Batch, words: slice, scores: Floats) -> Any:
                return np.stack(best_spans(part, scores, closed[words]), axis=1)

            marks, types = run.decide(ENTITIES, choose).T
            found[layout.words, 0], found[layout.words, 1] = marks, self._keys[types]
            if layout.has_spaces:
                _cover_spaces(found, layout.words, taken)
        return np.where(taken[:, None], given, found)


def _cover_spaces(found: np.ndarray, words: np.ndarray, taken: np.ndarray) -> None:
    """Whitespace between two words of an entity is a part of it."""
    for gap in np.flatnonzero((np.diff(words) > 1) & (found[words[1:], 0] == INSIDE)).tolist():
        spaces, after = slice(words[gap] + 1, words[gap + 1]), words[gap + 1]
        if taken[spaces].any():
            found[after, 0] = BEGINS
        else:
            found[spaces] = found[after]


def gold_types(alignment: Any) -> list[str]:
    keys = np.unique(read_attributes(alignment.references, ["ENT_TYPE"])["ENT_TYPE"])
    return sorted(alignment.strings[key] for key in keys.tolist() if key)
