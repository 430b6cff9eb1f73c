"""A word head whose decisions are written to Docs."""

from abc import abstractmethod
from collections.abc import Iterable

import numpy as np
from spacy.tokens import Doc

from ..._docs.layout import Layout
from ..._docs.token_table import TokenTable
from ..inference import Pass
from .head import WordHead


class Annotator(WordHead):
    reads: tuple[str, ...] = ()  # the attributes that `decode` needs in its layout

    @property
    @abstractmethod
    def labels(self) -> tuple[str, ...]: ...

    @abstractmethod
    def with_labels(self, labels: Iterable[str]) -> "Annotator":
        """As `grown_for`, by the labels' names."""

    @abstractmethod
    def decode(self, layout: Layout, run: Pass | None) -> np.ndarray:
        """Return a row for each token. There is no `run` if there are no words."""

    @abstractmethod
    def write(self, docs: list[Doc], found: np.ndarray, overwrite: bool) -> None: ...

    @abstractmethod
    def fill(self, table: TokenTable, found: np.ndarray, overwrite: bool) -> None: ...
