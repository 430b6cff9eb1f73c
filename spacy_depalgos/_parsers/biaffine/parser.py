"""depalgos_biaffine: neural arc and label scores (Dozat and Manning 2017), decoded exactly."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, Protocol, TypeVar, cast

import numpy as np
from spacy.attrs import NAMES
from spacy.language import Language
from spacy.training import Example
from thinc.api import Optimizer

from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch, Trees, blank_batch
from ..._docs.attributes import read_attributes
from ..._docs.conventions import ATTRIBUTES
from ..._docs.layout import Layout
from ..._linear.columns import Columns
from ..._network.architecture import Scores, scores_arcs
from ..._network.encoders.pretrained import describe_encoders
from ..._network.heads.arcs import MIN_LOG_PROBABILITY, decoder_scores
from ..._network.heads.head import WordHead
from ..._network.heads.independent_tags import IndependentTags
from ..._network.layers.affix_embed import reads_only_forms
from ..._network.layers.dense import Floats
from ..._network.network import Network
from ..._spacy.commands import settle_optimizer
from ..base import labeller
from ..base.analysis import Analysis, Evidence
from ..base.parser import Encoded, Parser
from ..search import eisner, near_projective, spanning
from ..trees.gold import Gold
from ..trees.labelling import Labelling
from ..trees.relations import Relation
from .recent_batches import RecentBatches, batch_key
from .soft_targets import read_shares

_LEAST_LABEL_SCORE = -20.0
# With threads, one component may start a batch while later ones are on the two before it.
_BATCHES_WITH_THREADS = 3


class Scored(Protocol):
    """The model's output for one layout."""

    @property
    def arcs(self) -> list[np.ndarray]:
        """For each piece, log probabilities [head, child]."""


Output = TypeVar("Output", bound=Scored)


class BiaffineParser(Parser, Generic[Output]):
    honours_constraints = True
    is_network = True
    _head_kinds: Sequence[type[WordHead]] = (IndependentTags,)
    _saves_rounded = False

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        if not scores_arcs(model):
            raise ValueError(f"The `model` of '{name}' must be a spacy_depalgos.Biaffine.v1.")
        self.network = Network(model, self.vocab)
        self._recent = RecentBatches()
        self.added_weights: dict[str, bytes] = {}  # for each algorithm, a saved stacked parser

    @property
    def _projective(self) -> bool:
        return self.settings.projective or (self._ready and self._relations.has_lifts)

    def _choose_columns(self, examples: list[Example], nlp: Language | None) -> Columns:
        """The tags that an embedded tok2vec reads, as far as the training data has them."""
        columns = [column for node in self.model.walk() for column in node.attrs.get("columns", ())]
        read = {NAMES[name] if isinstance(name, int) else name.upper() for name in columns}
        alignment = Alignment(examples)
        given = read_attributes(alignment.docs, ATTRIBUTES)
        if not any(values.any() for values in given.values()):
            given = alignment.input_values(ATTRIBUTES)
        return Columns([name for name in ATTRIBUTES if name in read and given[name].any()])

    def _prepare(self, gold: Gold, batch: Batch) -> None:
        settle_optimizer(self._nlp)
        self.added_weights = {}
        docs = gold.alignment.docs
        if not all(values.any() for values in read_attributes(docs, self._reads).values()):
            docs = gold.alignment.references
        self.network.initialize(docs, len(self._relations), self._first_heads(gold))
        if encoders := describe_encoders(self.model):
            self._nlp.meta.setdefault("encoders", {})[self.name] = encoders

    def _first_heads(self, gold: Gold) -> Iterable[WordHead]:
        """Return the word heads that the training data calls for."""
        return [IndependentTags.count(gold)]

    def _make_room_for_labels(self, count: int) -> None:
        self.network.add_labels(count)

    def _has_lessons(self, gold: Gold) -> bool:
        heads = self.network.heads.values()
        return super()._has_lessons(gold) or any(head.has_lessons(gold) for head in heads)

    @property
    def _reads(self) -> tuple[str, ...]:
        return ("ORTH", *self._columns.attributes)

    def _guess(self, layout: Layout, batch: Batch, pieces: np.ndarray) -> np.ndarray:
        """The loss leaves unknown heads out, so a guess matters only to which arcs are lifted."""
        if self._projective:
            return super()._guess(layout, batch, pieces)
        return np.zeros(batch.lengths[pieces].sum(), dtype=np.int32)

    def _records(self, gold: Gold) -> np.ndarray:
        # Lifting moves heads and changes classes, and a teacher's doubts are about neither.
        if not self._projective:
            gold.soft_heads, gold.soft_labels = read_shares(gold, self._relations)
        return self.network.encode(gold)

    def _learn(self, gold: Gold, batch: Batch, drop: float) -> float:
        return self.network.learn(self.network.words(gold.layout), self._records(gold), drop)

    @property
    def reads_only_forms(self) -> bool:
        return reads_only_forms(self.model.get_ref("tok2vec"))

    def encode(self, examples: list[Example]) -> list[np.ndarray]:
        """Return each sentence as the network's `learn_sentences` takes it, in any epoch."""
        if not (lessons := self._lessons([example for example in examples if len(example)])):
            return []
        return np.split(self._records(lessons[0]), lessons[0].layout.offsets[1:-1])

    def finish_update(self, sgd: Optimizer) -> None:
        self.network.step(sgd, self._adapting)

    def use_params(self, params: dict) -> Iterator[None]:
        """A bare generator, because that is what `Language.use_params` steps through."""
        with self.network.use_params(params):
            yield

    def _encode(self, layout: Layout, training: bool = False) -> Batch:
        """The decoders read only arc scores, so the words' columns stay empty."""
        if self._columns.attributes:
            layout.require(self._columns.attributes, self.name, training)
        return blank_batch(layout.offsets)

    def _score(self, layout: Layout) -> Output:
        """The network runs once for some Docs, however many parsers ask and however often."""
        if self not in layout.scores:
            layout.scores[self] = self._score_again(layout)[0]
        return layout.scores[self]

    def _score_again(self, layout: Layout) -> tuple[Output, bool]:
        """Also return whether the batch is new."""
        key = self.network.version, batch_key(layout, self._reads)
        room = _BATCHES_WITH_THREADS if self._n_threads > 1 else 1
        return self._recent.output(key, room, partial(self._run_network, layout))

    def _run_network(self, layout: Layout) -> Scored:
        output = self.model.predict(self.network.words(layout))
        return output._replace(arcs=[decoder_scores(arcs) for arcs in output.arcs])

    def _label_scores(self, layout: Layout, heads: np.ndarray) -> Floats:
        """[words, classes], for the arcs of a tree."""
        roles = cast(Scores, self._score(layout)).labels
        return self.network.labels.score(roles, heads, layout.lengths)

    def _arc_scores(self, layout: Layout) -> list[np.ndarray]:
        """For other parsers: log probabilities [head, child] for each piece of their layout.

        Each word's best head gets 0, or a transition parser would put off even the best arcs.
        """
        self._require_inputs(layout)
        pieces = self._score(layout).arcs if len(layout.words) else []
        return [arcs - arcs.max(axis=0) for arcs in pieces]

    def _scores_of_relations(
        self, layout: Layout, heads: np.ndarray, relations: Sequence[Relation]
    ) -> Floats:
        """For other parsers: [words, their relations], with 0 for each word's best label."""
        self._require_inputs(layout)
        scores, index = self._label_scores(layout, heads), self._relations.index
        scores = np.maximum(scores - scores.max(axis=1, keepdims=True), _LEAST_LABEL_SCORE)
        columns = [index.get(Relation(item.label, item.is_root), -1) for item in relations]
        return np.pad(scores, ((0, 0), (0, 1)), constant_values=_LEAST_LABEL_SCORE)[:, columns]

    def _require_inputs(self, layout: Layout) -> None:
        self._require_ready()
        if not set(self._columns.attributes) <= set(layout.tokens):
            layout = Layout(layout.texts, self._columns.attributes)
        layout.require(self._columns.attributes, self.name, False)

    def _arc_biases(self, layout: Layout) -> list[np.ndarray]:
        return self._score(layout).arcs

    def _decode(self, batch: Batch, k: int) -> Trees:
        if self.settings.projective:
            return eisner.decode(batch, k)
        if penalty := self.settings.crossing_penalty:
            return near_projective.decode(batch, k, penalty)
        return spanning.decode(batch, k)

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Labelling:
        scores, roots = self._label_scores(layout, heads), self._relations.n_roots
        return labeller.choose(scores, heads, roots, allowed, -MIN_LOG_PROBABILITY)

    def _evidence(self, encoded: Encoded, trees: Trees, analysis: Analysis) -> Evidence:
        evidence = super()._evidence(encoded, trees, analysis)
        return evidence.led_by(self._score(encoded.layout).arcs)

    def _model_to_bytes(self) -> bytes:
        return self.network.to_bytes(rounded=self._saves_rounded)

    def _model_from_bytes(self, data: bytes) -> None:
        self.network.from_bytes(data, rounded=self._saves_rounded)

    def _get_state(self) -> dict[str, Any]:
        state = super()._get_state()
        for head in self.network.heads.values():
            state |= head.get_state()
        return state

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        settle_optimizer(self._nlp)
        heads = (kind.from_state(state, self.vocab) for kind in self._head_kinds)
        self.network.restore(len(self._relations), filter(None, heads))
