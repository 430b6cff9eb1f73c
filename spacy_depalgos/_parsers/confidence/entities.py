"""The confidence of entities: `span._.entity_confidence`, and its calibration."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Span

from ..._docs.conventions import ENTITY_CONFIDENCE
from .calibration import fit_logistic, logit, sigmoid

_LEAST_DOUBT = 1e-4


class FoundEntities(NamedTuple):
    """Those that a network found in some Docs, and that the Docs did not have."""

    spans: list[Span]
    probabilities: np.ndarray  # among all the analyses of the sentence
    types: np.ndarray

    @classmethod
    def of(cls, docs: Sequence[Doc], by_token: np.ndarray, names: Sequence[str]) -> "FoundEntities":
        """`by_token` has the probability of each at its first token, and else NaN."""
        pairs = list(_spans_with_values(docs, by_token))
        types = np.array([names.index(span.label_) for span, _ in pairs], dtype=np.intp)
        return cls([span for span, _ in pairs], np.array([value for _, value in pairs]), types)

    def _features(self, n_types: int) -> np.ndarray:
        odds = logit(self.probabilities.clip(_LEAST_DOUBT, 1 - _LEAST_DOUBT))
        return np.column_stack([odds, np.ones(len(odds)), np.eye(n_types)[self.types]])

    def fit(self, right: np.ndarray, n_types: int) -> list[float]:
        """Return the weights of the log odds, of a constant, and of each type."""
        return fit_logistic(self._features(n_types), right).tolist()

    def write_confidence(self, weights: Sequence[float], n_types: int) -> None:
        """Without `weights` it is the probability as it is. Types may have been added since."""
        padded = np.pad(weights or [1.0], (0, 2 + n_types))[: 2 + n_types]
        for span, value in zip(self.spans, sigmoid(self._features(n_types) @ padded).tolist()):
            span._.set(ENTITY_CONFIDENCE, value)


def _spans_with_values(docs: Sequence[Doc], by_token: np.ndarray) -> Iterator[tuple[Span, float]]:
    first = 0
    for doc in docs:
        for span in doc.ents:
            if not np.isnan(value := float(by_token[first + span.start])):
                yield span, value
        first += len(doc)
