"""Turns a parser's N best trees into probabilities, by logistic regression on held-out data."""

from typing import Any

import numpy as np

from ..._docs.arrays import Trees

N_TREES = 8
_TEMPERATURES = (1.0, 0.25, 4.0)
_N_WORD_FEATURES = len(_TEMPERATURES) + 9
_N_SENTENCE_FEATURES = 4
_RIDGE = 1.0


def word_features(
    trees: Trees, heads: np.ndarray, offsets: np.ndarray, label_margins: np.ndarray
) -> np.ndarray:
    """Evidence [words, features] that each of the chosen `heads` is right."""
    lengths = np.diff(offsets)
    piece = np.repeat(np.arange(len(lengths)), lengths)
    gaps = (trees.scores[:, :1] - trees.scores).T
    present, agrees = np.isfinite(gaps), trees.heads == heads
    votes = []
    for temperature in _TEMPERATURES:
        weights = np.exp(-gaps / temperature)
        share = ((weights / weights.sum(axis=0))[:, piece] * agrees).sum(axis=0)
        votes.append(logit(np.clip(share, 0.005, 0.995)))
    # What it costs to change a head; if no listed tree does, at least the last tree's gap.
    last_gap = np.where(present, gaps, 0).max(axis=0)[piece]
    change = np.where(agrees, np.inf, gaps[:, piece]).min(axis=0)
    contested = np.isfinite(change)
    position = np.arange(len(piece)) - offsets[piece] + 1
    margins = np.log1p(np.clip(label_margins, 0, 20))
    head_words = np.where(heads == 0, position, heads) + offsets[piece] - 1
    columns = [
        *votes,
        np.ones(len(piece)),
        contested,
        np.log1p(np.clip(np.minimum(change, last_gap), 0, 50)),
        np.log1p(np.clip(last_gap, 0, 50)),
        contested[head_words],
        margins,
        margins[head_words],
        np.log(lengths)[piece],
        np.log1p(np.where(heads == 0, 0, np.abs(heads - position))),
    ]
    return np.stack(columns, axis=1)


class Calibration:
    """`word_weights` covers the word features, then each label class."""

    def __init__(self, word_weights: np.ndarray, sentence_weights: np.ndarray) -> None:
        self.word_weights = np.asarray(word_weights, dtype=np.float64)
        self.sentence_weights = np.asarray(sentence_weights, dtype=np.float64)

    @classmethod
    def from_votes(cls, n_classes: int) -> "Calibration":
        """Uncalibrated: a head's share of the N best trees, and the product over a sentence."""
        return cls(np.eye(1, _N_WORD_FEATURES + n_classes)[0], np.eye(1, _N_SENTENCE_FEATURES)[0])

    def add_classes(self, count: int) -> None:
        self.word_weights = np.pad(self.word_weights, (0, count))

    def check(self, n_classes: int) -> None:
        shapes = ((_N_WORD_FEATURES + n_classes,), (_N_SENTENCE_FEATURES,))
        if (self.word_weights.shape, self.sentence_weights.shape) != shapes:
            raise ValueError("its calibration does not match its labels")

    def fit_words(self, features: np.ndarray, classes: np.ndarray, right: np.ndarray) -> None:
        one_hot = np.eye(len(self.word_weights) - _N_WORD_FEATURES)[classes]
        self.word_weights = fit_logistic(np.hstack([features, one_hot]), right)

    def fit_sentences(self, evidence: np.ndarray, right: np.ndarray) -> None:
        self.sentence_weights = fit_logistic(evidence, right)

    def words(self, features: np.ndarray, classes: np.ndarray) -> np.ndarray:
        dense, by_class = np.split(self.word_weights, [_N_WORD_FEATURES])
        return sigmoid((features * dense).sum(axis=1) + by_class[classes])

    def sentences(self, evidence: np.ndarray) -> np.ndarray:
        return sigmoid((evidence * self.sentence_weights).sum(axis=1))

    def to_dict(self) -> dict[str, Any]:
        return {"word_weights": self.word_weights, "sentence_weights": self.sentence_weights}


def sentence_features(token_confidence: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Evidence [sentences, features] that every head of a sentence is right."""
    clipped = np.clip(token_confidence, 1e-4, 1 - 1e-4)
    log_product = np.add.reduceat(np.log(clipped), offsets[:-1])
    columns = [
        log_product - np.log(-np.expm1(log_product)),
        logit(np.minimum.reduceat(clipped, offsets[:-1])),
        np.log(np.diff(offsets)),
        np.ones(len(log_product)),
    ]
    return np.stack(columns, axis=1)


def logit(probability: np.ndarray) -> np.ndarray:
    return np.log(probability / (1 - probability))


def sigmoid(score: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-np.clip(score, -30, 30)))


def fit_logistic(features: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Newton's method, with a ridge that keeps it finite on small or separable data."""
    weights = np.zeros(features.shape[1])
    for _ in range(50):
        predicted = sigmoid(features @ weights)
        gradient = features.T @ (predicted - right) + _RIDGE * weights
        curvature = (features.T * (predicted * (1 - predicted))) @ features
        step = np.linalg.solve(curvature + _RIDGE * np.eye(len(weights)), gradient)
        weights -= step / max(1.0, np.abs(step).max())
        if np.abs(step).max() < 1e-5:
            break
    return weights
