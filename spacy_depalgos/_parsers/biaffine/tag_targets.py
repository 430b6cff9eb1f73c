"""The gold tags and morphological features that the biaffine encoder learns to predict."""

from collections.abc import Mapping, Sequence

import numpy as np
from spacy.strings import StringStore

from ..._network.layers.dense import Floats, Indices

TAG_ATTRIBUTES = ("POS", "TAG", "MORPH")
_MIN_COUNT = 20
_MAX_TAGS = 512

Values = Mapping[str, np.ndarray]


class TagTargets:
    """Tags such as "POS NOUN" and "MORPH Case=Nom", and how likely each is on any word."""

    def __init__(self, tags: Sequence[str], log_odds: Floats) -> None:
        if log_odds.shape != (len(tags),) or not len(tags):
            raise ValueError("its tags do not match their frequencies")
        self.tags, self.log_odds = list(tags), log_odds
        self._column = {tag: column for column, tag in enumerate(self.tags)}

    @classmethod
    def count(cls, values: Values, strings: StringStore) -> "TagTargets":
        described, description_of_word = _describe(values, strings)
        counts: dict[str, int] = {}
        for tags, count in zip(described, np.bincount(description_of_word).tolist()):
            for tag in tags:
                counts[tag] = counts.get(tag, 0) + count
        commonest = sorted(counts, key=lambda tag: (-counts[tag], tag))[:_MAX_TAGS]
        # A layer cannot be empty, so data without tags gets one that no word has.
        kept = [tag for tag in commonest if counts[tag] >= _MIN_COUNT] or [""]
        present = np.array([counts.get(tag, 0) for tag in kept], dtype=np.float32)
        return cls(kept, np.log((present + 1) / (len(description_of_word) - present + 1)))

    def encode(self, values: Values, strings: StringStore) -> Floats:
        """Return a row of ones and zeros for each word, or of -1 if it is not annotated."""
        described, description_of_word = _describe(values, strings)
        rows = np.zeros((len(described), len(self.tags)), dtype=np.float32)
        for row, tags in zip(rows, described):
            row[[self._column[tag] for tag in tags if tag in self._column]] = 1
            if not tags:
                row[:] = -1
        return rows[description_of_word]


def _describe(values: Values, strings: StringStore) -> tuple[list[list[str]], Indices]:
    """Return the distinct sets of tags, and each word's index into them."""
    table = np.stack([values[name] for name in TAG_ATTRIBUTES], axis=1)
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
