"""What a parser works on for a batch, what it finds, and how sure it is."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..confidence.calibration import Calibration, sentence_features, word_features
from ..constraints.bound import BoundConstraints
from ..tree_rules.retagging import Correction
from ..trees.relations import Relations

Confidence = tuple[np.ndarray, np.ndarray]  # for each token, and for each sentence


class Analysis(NamedTuple):
    """One labelled tree for each sentence of a layout."""

    heads: np.ndarray  # for each token, a token of the layout
    labels: np.ndarray  # for each token, a key of the string store
    classes: np.ndarray  # for each word
    margins: np.ndarray  # for each word, by how much its class won
    moved: np.ndarray | None = None  # for each word, the head that a rule gave it, or 0
    corrections: Sequence[Correction] = ()

    def named_roots(self, layout: Layout, relations: Relations) -> list[tuple[int, str]]:
        """The root tokens whose relation in the treebank is not "root", with that relation."""
        if (names := relations.root_names) == ["root"]:
            return []
        words = np.flatnonzero(self.heads[layout.words] == layout.words)
        pairs = zip(layout.words[words].tolist(), self.classes[words].tolist())
        return [(token, names[index]) for token, index in pairs if names[index] != "root"]


class Encoded(NamedTuple):
    """What a search for the k best trees of each piece works on."""

    layout: Layout
    batch: Batch
    constraints: BoundConstraints | None
    k: int

    def broken_by(self, analysis: Analysis) -> list[str]:
        """Describe the constraints that the analysis does not keep."""
        if self.constraints is None:
            return []
        return self.constraints.find_broken(analysis.heads, analysis.labels)


class Found(NamedTuple):
    trees: Trees
    encoded: Encoded


class Predictions(NamedTuple):
    layout: Layout
    analysis: Analysis
    confidence: Confidence | None


class Evidence(NamedTuple):
    """What there is to say whether an analysis is right."""

    layout: Layout
    analysis: Analysis
    decoded: np.ndarray  # each word's head as the decoder gave it, or as a rule moved it
    features: np.ndarray  # [words, features]

    @classmethod
    def gather(
        cls, layout: Layout, analysis: Analysis, decoded: np.ndarray, voters: Trees
    ) -> "Evidence":
        moved = analysis.moved
        heads = decoded if moved is None else np.where(moved, moved, decoded)
        features = word_features(voters, heads, layout.offsets, analysis.margins)
        return cls(layout, analysis, heads, features)

    def led_by(self, log_probabilities: Sequence[np.ndarray]) -> "Evidence":
        """Put the log odds of each chosen head first, where uncalibrated confidence reads them.

        `log_probabilities` has a matrix [head, child] for each piece.
        """
        pieces = zip(log_probabilities, np.split(self.decoded, self.layout.offsets[1:]))
        chosen = [arcs[heads, np.arange(1, len(arcs))] for arcs, heads in pieces]
        probabilities = np.exp(np.concatenate(chosen)).clip(1e-4, 1 - 1e-4)
        self.features[:, 0] = np.log(probabilities / (1 - probabilities))
        return self

    def confidence(self, model: Calibration) -> Confidence:
        tokens = self._token_confidence(model)
        return tokens, model.sentences(sentence_features(tokens, self.layout.sentence_offsets))

    def fit(self, model: Calibration, gold_heads: np.ndarray) -> None:
        """`gold_heads` is negative for a token whose head is unknown."""
        words, offsets = self.layout.words, self.layout.sentence_offsets
        known = gold_heads[words] >= 0
        right = (self.analysis.heads == gold_heads) | (gold_heads < 0)
        model.fit_words(self.features[known], self.analysis.classes[known], right[words][known])
        model.fit_sentences(
            sentence_features(self._token_confidence(model), offsets),
            np.minimum.reduceat(right, offsets[:-1]),
        )

    def _token_confidence(self, model: Calibration) -> np.ndarray:
        """Whitespace attaches by rule, so it gets 1; the joint of two pieces is a guess, so 0."""
        words = self.layout.words
        is_joint = (self.decoded == 0) & (self.analysis.heads[words] != words)
        confidence = np.ones(self.layout.n_tokens)
        confidence[words] = np.where(
            is_joint, 0.0, model.words(self.features, self.analysis.classes)
        )
        return confidence
