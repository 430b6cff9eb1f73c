"""What a head that scores each word by itself must give."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Protocol

from spacy.vocab import Vocab

from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.layout import Layout
from ..layers.dense import Floats

# Given a head's scores [words, width], returns their loss and its gradient.
WordLoss = Callable[[Floats], tuple[float, Floats]]


class GoldWords(Protocol):
    """The words of some examples, and where their annotation is."""

    alignment: Alignment
    layout: Layout


class WordHead(ABC):
    """Its labels, loss and saved state. The `Network` holds its weights, under its `name`."""

    name: ClassVar[str]
    # With a hidden layer, it also reads the word's own vector.
    hidden_width: ClassVar[int] = 0
    width: int  # the number of scores for each word
    strings: Sequence[str] = ()  # those whose keys it writes to Docs

    @abstractmethod
    def loss(self, gold: GoldWords, batch: Batch) -> WordLoss: ...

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
