"""What a head of the network must give."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Generic, Protocol, TypeVar

import numpy as np
from spacy.vocab import Vocab

from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.layout import Layout
from ..layers.dense import Floats
from .cross_entropy import Shares

Output = TypeVar("Output")


class GoldWords(Protocol):
    """The words of some examples, where their annotation is, and their trees."""

    alignment: Alignment
    layout: Layout
    heads: np.ndarray  # 0 for the root, else the head's position in the sentence, from 1
    known: np.ndarray  # whether the examples give that head
    classes: np.ndarray  # of the arcs' labels, or -1
    # A teacher's, for some of the known words, in place of their one head or label.
    soft_heads: Shares | None
    soft_labels: Shares | None


class Head(ABC, Generic[Output]):
    """One thing that the network predicts. The `Network` holds its weights."""

    name: ClassVar[str]

    @abstractmethod
    def targets(self, gold: GoldWords) -> np.ndarray:
        """Encode the right answer for each word, as a row that still holds when the head grows."""

    @abstractmethod
    def loss(self, scores: Output, targets: np.ndarray, sentences: Batch) -> tuple[float, Output]:
        """Return the summed loss, and its gradient."""


class WordHead(Head[Floats]):
    """A head that scores each word by itself, as [words, width]."""

    # With a hidden layer, it also reads the word's own vector.
    hidden_width: ClassVar[int] = 0
    width: int
    strings: Sequence[str] = ()  # those whose keys it writes to Docs

    def has_lessons(self, gold: GoldWords) -> bool:
        """Whether examples without trees are worth a step for this head's sake."""
        return False

    def grown_for(self, gold: GoldWords) -> "WordHead":
        """Return a head that has the examples' labels too, with their scores after its own."""
        return self

    @abstractmethod
    def get_state(self) -> dict[str, Any]:
        """Return its keys of the component's saved state."""

    @classmethod
    @abstractmethod
    def from_state(cls, state: dict[str, Any], vocab: Vocab) -> "WordHead | None":
        """Return None if the saved network has no such head."""
