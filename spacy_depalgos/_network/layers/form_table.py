"""The rows that an embedding has for whole words, as word vectors."""

from functools import cached_property

import numpy as np
from thinc.api import Model

from .affix_embed import form_keys
from .dense import Floats
from .rounded_table import RoundedTable, rounded_table


class FormTable:
    """A word's affixes are left out, since they tell mostly its part of speech."""

    def __init__(self, embedding: Model) -> None:
        self._embedding = embedding

    @cached_property
    def _rows(self) -> tuple[np.ndarray, RoundedTable]:
        return self._embedding.attrs["keys"], rounded_table(self._embedding)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._embedding.attrs["keys"]), self._embedding.get_dim("nO")

    def find(self, word: str) -> int:
        """Return the word's row, whatever its capitals, or -1."""
        keys, key = self._rows[0], form_keys(self._embedding, [word])[0, 0]
        row = int(keys.searchsorted(key))
        return row if row < len(keys) and keys[row] == key else -1

    def vector(self, row: int) -> Floats:
        whole, steps = self._rows[1]
        return whole[row] * steps[row].astype(np.float32)
