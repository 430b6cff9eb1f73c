"""A Vocab's word vectors that are read from a network's own table, when someone asks for them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from spacy.strings import StringStore
from spacy.util import registry
from spacy.vectors import Vectors
from spacy.vocab import Vocab

if TYPE_CHECKING:  # Every spaCy program may import this module, for its entry point.
    from .layers.form_table import FormTable


@registry.vectors("spacy_depalgos.NetworkVectors.v1")
def create_network_vectors() -> Callable[[Vocab], Vectors]:
    return lambda vocab: NetworkVectors(strings=vocab.strings)


class NetworkVectors(Vectors):
    """An empty table that answers for the words of the pipeline's first network. It saves nothing
    of them, and becomes an ordinary table once it is given rows of its own."""

    _source: "FormTable | None" = None

    def read_from(self, source: "FormTable") -> None:
        self._source = self._source or source

    @property
    def _table(self) -> "FormTable | None":
        return None if self.data.size else self._source

    def __contains__(self, key: int | str) -> bool:
        return self._table.find(self._text(key)) >= 0 if self._table else super().__contains__(key)

    def __getitem__(self, key: int | str) -> np.ndarray:
        if self._table and (row := self._table.find(self._text(key))) >= 0:
            return self._table.vector(row)
        return super().__getitem__(key)

    def _text(self, key: int | str) -> str:
        is_known = isinstance(key, str) or key in self.strings
        return self.strings.as_string(key) if is_known else ""

    @property
    def shape(self) -> tuple[int, int]:
        return self._table.shape if self._table else self.data.shape

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def n_keys(self) -> int:
        return self.shape[0] if self._table else super().n_keys

    @property
    def is_full(self) -> bool:
        """`Vocab.set_vector` asks this first, and its vector starts a table of the user's own."""
        self._source = None
        return super().is_full

    def __eq__(self, other: object) -> bool:
        """By its own rows alone, or spaCy would warn of each component that is sourced."""
        if not (isinstance(other, Vectors) and self.data.shape == other.data.shape):
            return False
        return self.to_bytes(exclude=["strings"]) == other.to_bytes(exclude=["strings"])

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple:
        """Without the network, which would go with every pickled Doc."""
        return _unpickle, (self.to_bytes(exclude=["strings"]), self.strings)


def _unpickle(saved: bytes, strings: StringStore) -> NetworkVectors:
    return NetworkVectors(strings=strings).from_bytes(saved, exclude=["strings"])
