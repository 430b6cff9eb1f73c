"""The network's tags. Each scores the sum of its parts, so a rare one learns from its relatives."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..._linear.classes import Classes
from ..._network.dense import Floats
from ..._text.tagger.inventory import Inventory, Tag, named_parts
from ..biaffine.loss import log_softmax


class NeuralTags:
    """Parts are numbered as they first appear, so that new tags only add columns at the end."""

    def __init__(self, tags: Iterable[Sequence[str]]) -> None:
        self.inventory = Inventory(tags)
        numbers: dict[str, int] = {}
        columns = [
            [numbers.setdefault(part, len(numbers)) for part in named_parts(tag)]
            for tag in self.inventory.tags
        ]
        self.classes = Classes(columns, len(numbers))
        self._parts_of_tags = np.zeros((len(numbers), len(columns)), dtype=np.float32)
        for tag, parts in enumerate(columns):
            self._parts_of_tags[parts, tag] = 1

    def __reduce__(self) -> tuple:
        return NeuralTags, (self.inventory.tags,)

    def loss(self, tags: Sequence[Tag], index: np.ndarray, scores: Floats) -> tuple[float, Floats]:
        """Minus the log probability of all the tags that agree with the gold one, and its gradient.
        So a value that is missing teaches nothing."""
        agrees = self.inventory.masks(tags)
        agrees[~agrees.any(axis=1)] = True
        everything = log_softmax(scores @ self._parts_of_tags)
        right = log_softmax(np.where(agrees[index], everything, np.float32(-1e4)))
        # Tiny probabilities would become denormal floats, which slow down every later product.
        gradient = np.exp(everything.clip(min=-25)) - np.exp(right.clip(min=-25))
        best = (np.arange(len(index)), right.argmax(axis=1))
        return float((right[best] - everything[best]).sum()), gradient @ self._parts_of_tags.T
