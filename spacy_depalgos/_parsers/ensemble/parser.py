"""depalgos_ensemble: parsers vote on arcs, and the best tree wins (Sagae and Lavie 2006)."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.training import Example
from thinc.api import Model

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout, Texts
from ..._linear.columns import Columns
from ..._spacy.commands import predict_docs
from ..base.analysis import Analysis, Evidence
from ..base.parser import Encoded, Parser
from ..search import eisner, spanning
from ..trees.gold import Gold
from ..trees.labelling import Labelling, LazyScores
from ..trees.relations import Relation, Relations
from .model import Ballots, VoteWeights, log_shares

# A member supports a candidate by choosing it, by the margin of its label when it did and, if
# it is a neural scorer and the candidate is a head, by the log probability that it gives.
_CHOICE, _MARGIN, _LOG_PROBABILITY = range(3)
_N_HEAD_FEATURES, _N_LABEL_FEATURES = 3, 2
_MAX_MARGIN = 20.0
_MIN_LOG_PROBABILITY = -15.0


class EnsembleParser(Parser):
    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, Model("vote", predict_docs), scorer, settings)
        self._member_names: list[str] = []
        self._head_weights: VoteWeights
        self._label_weights: VoteWeights

    def _earlier_parsers(self) -> dict[str, Parser]:
        earlier = takewhile(lambda item: item[1] is not self, self._nlp.components)
        return {name: component for name, component in earlier if isinstance(component, Parser)}

    def _members(self) -> list[Parser]:
        names, parsers, weights = self._member_names, self._earlier_parsers(), self.settings.weights
        if not names or len(set(names)) < len(names) or not set(names) <= set(parsers):
            raise ValueError(
                f"The `members` of '{self.name}' must name spacy-depalgos parsers that come before "
                f"it in the pipeline, each once. They are {names}; the pipeline has "
                f"{list(parsers)}. To keep a member from running alone, disable it, but do not "
                "exclude it."
            )
        if weights is not None and len(weights) != len(names):
            raise ValueError(f"The `weights` of '{self.name}' need one number for each of {names}.")
        for name in names:
            parsers[name]._require_ready()
        return [parsers[name] for name in names]

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        """Take the labels from the members, and start with equal votes."""
        names = self.settings.members
        self._member_names = list(self._earlier_parsers() if names is None else names)
        members = self._members()
        if len(set(map(id, members))) < len(members):
            raise ValueError(
                f"Several members of '{self.name}' are one parser. Give each its own source, as "
                f"with --paths.{self._member_names[-1]}."
            )
        self._set_relations(Relations.count(Counter(r for m in members for r in _relations_of(m))))
        self._head_weights = VoteWeights(_plain_votes([1.0] * len(members), _N_HEAD_FEATURES))
        self._label_weights = VoteWeights(_plain_votes([1.0] * len(members), _N_LABEL_FEATURES))
        self._columns, self._calibration = Columns(), None
        self._learn_rules(examples)

    def _reading(self) -> tuple[tuple[str, ...], int]:
        """The attributes and the length of piece that suit all the members."""
        members = self._members()
        # A member may have learned a label since the vote last ran.
        self._add_labels(r.label for m in members for r in m._relations.relations if not r.is_root)
        attributes = {name for member in members for name in member._lay_out([]).tokens}
        attributes.update(self._attributes)
        lengths = [parser.settings.max_length for parser in (self, *members)]
        return tuple(sorted(attributes)), min(lengths)

    def _lay_out(self, texts: Texts) -> Layout:
        self._require_ready()
        attributes, max_length = self._reading()
        return Layout(texts, attributes, max_length=max_length)

    def _update(self, examples: list[Example], drop: float) -> float:
        for member in self._members():
            member._tag_inputs(examples)
        gold = Gold(examples, *self._reading())
        if self._keeper is not None:
            self._keeper.watch(gold)
        if self.settings.weights is not None or not gold.known.any():
            return 0.0
        layout, offsets = gold.layout, _candidate_offsets(gold.layout)
        ballots = Ballots(np.zeros((offsets[-1], len(self._head_weights.weights))), offsets[:-1])
        for feature, candidates, values in self._head_support(layout):
            ballots.support[candidates, feature] = values
        loss = self._head_weights.learn(ballots, gold.heads)
        # Labels are learned on the trees that they will be asked for, where the head is right.
        shares = _share_matrices(ballots.support @ self._head_weights.weights, layout)
        heads = self._decode(Batch(self._encode(layout).words, layout.offsets, shares), 1).heads[0]
        is_gold = gold.alignment.values("DEP")[layout.words, None] == self._relations.keys
        usable = (heads == gold.heads) & (heads != 0) & is_gold.any(axis=1)
        right = np.where(usable, is_gold.argmax(axis=1), -1)
        classes, support = self._label_votes(self._labellings(layout, heads))
        chosen = classes[:, None, :] == np.arange(len(self._relations))[:, None]
        rows = (chosen[..., None] * support[:, None]).reshape(-1, support[0].size)
        starts = np.arange(len(heads)) * len(self._relations)
        return loss + self._label_weights.learn(Ballots(rows, starts), right)

    def _weights(self, learned: VoteWeights) -> np.ndarray:
        given = self.settings.weights
        if given is None:
            return learned.weights
        return _plain_votes(given, len(learned.weights) // len(self._members()))

    def _head_support(self, layout: Layout) -> Iterator[tuple[int, Any, Any]]:
        """Yield each feature's index, the candidates that have it, and its values for them."""
        starts = _candidate_offsets(layout)[:-1]
        for index, member in enumerate(self._members()):
            first = index * _N_HEAD_FEATURES
            trees, encoded = member._find_trees(layout, 1)
            # The analysis, unlike the decoder's tree, has its crossing arcs restored.
            analysis = member._analyse(encoded, trees.heads[0])
            chosen = starts + layout.piece_heads(analysis.heads)
            yield first + _CHOICE, chosen, 1.0
            yield first + _MARGIN, chosen, _squash(analysis.margins)
            if member.is_network:
                scores = np.concatenate([a[:, 1:].T.ravel() for a in member._arc_scores(layout)])
                yield first + _LOG_PROBABILITY, slice(None), scores.clip(min=_MIN_LOG_PROBABILITY)

    def _arc_biases(self, layout: Layout) -> list[np.ndarray]:
        offsets, weights = _candidate_offsets(layout), self._weights(self._head_weights)
        votes = np.zeros(offsets[-1])
        for feature, candidates, values in self._head_support(layout):
            votes[candidates] += weights[feature] * values
        return _share_matrices(votes, layout)

    def _decode(self, batch: Batch, k: int) -> Trees:
        return (eisner if self.settings.projective else spanning).decode(batch, k)

    def _labellings(self, layout: Layout, heads: np.ndarray) -> list[tuple[Labelling, np.ndarray]]:
        """Each member's labels for the tree, and the ensemble's class for each of its own."""
        return [
            (
                member._label(layout, member._encode(layout), heads, None),
                np.array([self._relations.find(r) for r in _relations_of(member)]),
            )
            for member in self._members()
        ]

    def _label_votes(
        self, labellings: list[tuple[Labelling, np.ndarray]]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Classes [words, members], and their support [words, members, 2]."""
        classes = [translation[own.classes] for own, translation in labellings]
        by_word = np.stack([_squash(own.margins) for own, _ in labellings], axis=1)
        return np.stack(classes, axis=1), np.stack([np.ones_like(by_word), by_word], axis=2)

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Labelling:
        labellings = self._labellings(layout, heads)
        classes, support = self._label_votes(labellings)
        weights = self._weights(self._label_weights)
        votes = (support * weights.reshape(-1, _N_LABEL_FEATURES)).sum(axis=2)
        # For each member, the votes of all the members that agree with it.
        totals = ((classes[:, :, None] == classes[:, None, :]) * votes[:, None, :]).sum(axis=2)
        winners = classes[np.arange(len(heads)), totals.argmax(axis=1)]
        rivals = np.where(classes == winners[:, None], 0, totals).max(axis=1)

        def score(words: np.ndarray) -> np.ndarray:
            """The members' weighted scores, with the vote's winner level with the best."""
            shares = weights.reshape(-1, _N_LABEL_FEATURES).clip(min=0).sum(axis=1)
            total = np.zeros((len(words), len(self._relations)), dtype=np.float32)
            for (own, translation), share in zip(labellings, shares / (shares.sum() or 1)):
                scores, losses = own.scores[words], np.full_like(total, -_MAX_MARGIN)
                scores = scores - scores.max(axis=1, keepdims=True)
                np.maximum.at(losses.T, translation, scores.T)
                total += share * losses
            total[np.arange(len(words)), winners[words]] = total.max(axis=1)
            return total

        return Labelling(winners.astype(np.int32), totals.max(axis=1) - rivals, LazyScores(score))

    def _evidence(self, encoded: Encoded, trees: Trees, analysis: Analysis) -> Evidence:
        shares: Any = encoded.batch.biases
        return super()._evidence(encoded, trees, analysis).led_by(shares)

    def _model_to_bytes(self) -> None:
        """The weights of the votes are in the state."""

    def _model_from_bytes(self, data: bytes) -> None:
        pass

    def _get_state(self) -> dict[str, Any]:
        return {
            **super()._get_state(),
            "members": self._member_names,
            "head_weights": self._head_weights.to_dict(),
            "label_weights": self._label_weights.to_dict(),
        }

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._member_names = list(state["members"])
        if not all(isinstance(name, str) for name in self._member_names):
            raise ValueError("the names of its members are not text")
        self._head_weights = VoteWeights(**state["head_weights"])
        self._label_weights = VoteWeights(**state["label_weights"])
        sizes = len(self._head_weights.weights), len(self._label_weights.weights)
        count = len(self._member_names)
        if sizes != (count * _N_HEAD_FEATURES, count * _N_LABEL_FEATURES):
            raise ValueError("its vote weights do not match its members")


def _candidate_offsets(layout: Layout) -> np.ndarray:
    """Each word chooses among the root and all the words of its piece, listed end to end."""
    return np.append(0, np.cumsum(np.diff(layout.offsets)[layout.piece_of_word] + 1))


def _share_matrices(votes: np.ndarray, layout: Layout) -> list[np.ndarray]:
    """For each piece, the log of each arc's share of its word's vote, as [head, child]."""
    starts, matrices = _candidate_offsets(layout)[:-1], []
    for piece in np.split(log_shares(votes, starts), starts[layout.offsets[1:-1]]):
        length = int(len(piece) ** 0.5)
        matrices.append(np.zeros((length + 1, length + 1)))
        matrices[-1][:, 1:] = piece.reshape(length, length + 1).T
    return matrices


def _plain_votes(weights: list[float], n_features: int) -> np.ndarray:
    """Weights under which a member's choice is all that counts."""
    return np.outer(weights, np.arange(n_features) == _CHOICE).ravel().astype(np.float64)


def _relations_of(member: Parser) -> list[Relation]:
    return [Relation(item.label, item.is_root) for item in member._relations.relations]


def _squash(margins: np.ndarray) -> np.ndarray:
    return np.log1p(margins.clip(0, _MAX_MARGIN))
