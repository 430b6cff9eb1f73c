"""Tags and features that are each learned by itself, only to help the encoder to train."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.vocab import Vocab

from ..._docs.arrays import Batch
from ..layers.dense import Floats, Indices
from .head import GoldWords, WordHead
from .word_layers import TAGGER

TAG_ATTRIBUTES = ("POS", "TAG", "MORPH")
_MIN_COUNT = 20
_MAX_TAGS = 512


class IndependentTags(WordHead):
    """Tags such as "POS NOUN" and "MORPH Case=Nom", and how likely each is on any word."""

    name = TAGGER

    def __init__(self, tags: Sequence[str], log_odds: Floats) -> None:
        if log_odds.shape != (len(tags),) or not len(tags):
            raise ValueError("its tags do not match their frequencies")
        self.tags, self.log_odds = list(tags), log_odds
        self.width = len(self.tags)
        self._column = {tag: column for column, tag in enumerate(self.tags)}

    @classmethod
    def count(cls, gold: GoldWords) -> "IndependentTags":
        described, description_of_word = _describe(gold)
        counts: dict[str, int] = {}
        for tags, count in zip(described, np.bincount(description_of_word).tolist()):
            for tag in tags:
                counts[tag] = counts.get(tag, 0) + count
        commonest = sorted(counts, key=lambda tag: (-counts[tag], tag))[:_MAX_TAGS]
        # A layer cannot be empty, so data without tags gets one that no word has.
        kept = [tag for tag in commonest if counts[tag] >= _MIN_COUNT] or [""]
        present = np.array([counts.get(tag, 0) for tag in kept], dtype=np.float32)
        return cls(kept, np.log((present + 1) / (len(description_of_word) - present + 1)))

    def targets(self, gold: GoldWords) -> np.ndarray:
        """Return a bit for each tag that a word has, and a last one if it has any at all."""
        described, description_of_word = _describe(gold)
        rows = np.zeros((len(described), self.width + 1), dtype=bool)
        for row, tags in zip(rows, described):
            row[[self._column[tag] for tag in tags if tag in self._column]] = True
            row[-1] = bool(tags)
        return np.packbits(rows, axis=1)[description_of_word]

    def loss(self, scores: Floats, targets: np.ndarray, sentences: Batch) -> tuple[float, Floats]:
        """The scores learn only how a word differs from the log odds of all words."""
        tags, known = np.hsplit(np.unpackbits(targets, axis=1, count=self.width + 1), [-1])
        log_odds = scores + self.log_odds
        softplus = np.maximum(log_odds, 0) + np.log1p(np.exp(-abs(log_odds).clip(max=25)))
        gradient = ((np.tanh(log_odds / 2) + 1) / 2 - tags) * known
        return float(((softplus - log_odds * tags) * known).sum()), gradient.astype(np.float32)

    def get_state(self) -> dict[str, Any]:
        return {"tag_targets": {"tags": self.tags, "log_odds": self.log_odds}}

    @classmethod
    def from_state(cls, state: dict[str, Any], vocab: Vocab) -> "IndependentTags":
        return cls(**state["tag_targets"])


def _describe(gold: GoldWords) -> tuple[list[list[str]], Indices]:
    """Return the distinct sets of tags, and each word's index into them."""
    values, strings = gold.alignment.values, gold.alignment.strings
    table = np.stack([values(name)[gold.layout.words] for name in TAG_ATTRIBUTES], axis=1)
    distinct, inverse = np.unique(table, axis=0, return_inverse=True)
    described = [
        [
            f"{name} {part}"
            for name, key in zip(TAG_ATTRIBUTES, keys)
            for part in (strings[key].split("|") if name == "MORPH" else [strings[key]])
            if part not in ("", "_")
        ]
        for keys in distinct.tolist()
    ]
    return described, inverse.ravel()
