"""depalgos_biaffine: neural arc and label scores (Dozat and Manning 2017), decoded exactly."""

import threading
import weakref
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
import srsly
from spacy.attrs import NAMES
from spacy.language import Language
from spacy.tokens import Span
from spacy.training import Example
from thinc.api import Optimizer, set_dropout_rate

from ..._docs.alignment import MISSING, Alignment
from ..._docs.arrays import Batch, Trees
from ..._docs.conventions import ATTRIBUTES
from ..._docs.layout import Layout, offsets_of, read_attributes, read_words
from ..._io.transient import Transient
from ..._linear.columns import Columns
from ..._network.encoders.pretrained import describe_encoders
from ..._network.layers.affix_embed import embeds_features
from ..._network.layers.dense import Floats, add_outputs, clear_gradients
from ..._network.layers.vector_guide import folded
from ..._network.layers.words import reads_sentences
from ..._network.optimizers.stepping import step_optimizer
from ..._spacy.commands import settle_optimizer
from ..base import labeller
from ..base.analysis import Analysis, Evidence
from ..base.parser import Encoded, Parser
from ..search import eisner, near_projective, spanning
from ..trees.gold import Gold
from ..trees.labelling import Labelling
from ..trees.relations import Relation
from . import model as biaffine
from .loss import (
    Targets,
    WordLoss,
    biaffine_loss,
    head_log_probabilities,
    head_rows,
    independent_tag_loss,
)
from .soft_targets import read_shares
from .tag_targets import TAG_ATTRIBUTES, TagTargets
from .word_heads import TAGGER

_SAMPLE_DOCS = 10
_LEAST_LABEL_SCORE = -20.0
# A label or tag that is added later starts out unlikely.
NEW_OUTPUT_BIAS = -4.0


class Scored(Protocol):
    """The model's output for one layout."""

    @property
    def arcs(self) -> list[np.ndarray]:
        """For each piece, log probabilities [head, child]."""

    @property
    def label_dependents(self) -> Floats: ...

    @property
    def label_heads(self) -> Floats: ...


class _LastBatch(NamedTuple):
    """With what is needed to know the same Docs again."""

    weights_version: object
    docs: list[weakref.ref]
    inputs: list[np.ndarray]
    scored: Scored


class _Reusable(Transient):
    """What a network works out once and keeps."""

    def __init__(self) -> None:
        # Each thread's latest batch: spaCy sends a batch through every component before the next.
        self.thread = threading.local()
        self.packed: tuple[object, Any] = (None, None)  # a version of the weights, and its kernels
        # Held while other weights stand in the model, so that threads put the right ones back.
        self.swapping = threading.RLock()


class BiaffineParser(Parser):
    honours_constraints = True
    is_network = True
    _fresh_layers: Sequence[Any] = ()  # those that were added since it was loaded

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        if not biaffine.scores_arcs(model):
            raise ValueError(f"The `model` of '{name}' must be a spacy_depalgos.Biaffine.v1.")
        self._tag_targets: TagTargets
        self._weights_version = object()
        self._reusable = _Reusable()

    @property
    def _projective(self) -> bool:
        learned_lifts = self._ready and (self._relations.lift_targets >= 0).any()
        return self.settings.projective or bool(learned_lifts)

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
        self._count_tags(gold)
        biaffine.set_outputs(self.model, len(self._relations), self._word_outputs())
        docs = gold.alignment.docs
        if not all(values.any() for values in read_attributes(docs, self._reads).values()):
            docs = gold.alignment.references
        # Our layers count or sample all the Docs. Other layers would run on them all.
        tok2vec = self.model.get_ref("tok2vec")
        sample = [doc for doc in docs if len(doc)][:_SAMPLE_DOCS]
        is_ours = embeds_features(tok2vec) or reads_sentences(tok2vec)
        self.model.initialize(X=docs if is_ours else sample)
        for node in () if is_ours else tok2vec.walk():
            if embeds_features(node):
                node.initialize(X=docs)
        if encoders := describe_encoders(self.model):
            self._nlp.meta.setdefault("encoders", {})[self.name] = encoders
        clear_gradients(self.model)
        self._weights_version = object()

    def _count_tags(self, gold: Gold) -> None:
        """Choose the tags to learn."""
        self._tag_targets = TagTargets.count(_gold_tags(gold), gold.alignment.strings)

    def _word_outputs(self) -> dict[str, int]:
        """The number of outputs of each word head."""
        return {TAGGER: len(self._tag_targets.tags)}

    def _word_losses(self, gold: Gold, batch: Batch) -> dict[str, WordLoss]:
        tags = self._tag_targets.encode(_gold_tags(gold), gold.alignment.strings)
        return {TAGGER: partial(independent_tag_loss, tags, self._tag_targets.log_odds)}

    def _make_room_for_labels(self, count: int) -> None:
        biases = np.zeros((count, self.model.get_dim("label_width") + 1), dtype=np.float32)
        biases[:, -1] = NEW_OUTPUT_BIAS
        add_outputs(self.model.get_ref("label_query"), biases.ravel())
        self._weights_version = object()

    @property
    def _reads(self) -> tuple[str, ...]:
        return ("ORTH", *self._columns.attributes)

    def _guess(self, layout: Layout, batch: Batch, pieces: np.ndarray) -> np.ndarray:
        """The loss leaves unknown heads out, so a guess matters only to which arcs are lifted."""
        if self._projective:
            return super()._guess(layout, batch, pieces)
        return np.zeros(batch.lengths[pieces].sum(), dtype=np.int32)

    def _learn(self, gold: Gold, batch: Batch, drop: float) -> float:
        heads = np.where(gold.known, gold.heads, MISSING)
        # Lifting moves heads and changes classes, and a teacher's doubts are about neither.
        soft = (None, None) if self._projective else read_shares(gold, self._relations)
        targets = Targets(heads, gold.classes, self._word_losses(gold, batch), *soft)
        set_dropout_rate(self.model, drop)
        scores, backprop = self.model.begin_update(self._words(gold.layout))
        loss, gradient = biaffine_loss(self.model, scores, targets)
        backprop(gradient)
        return loss

    def finish_update(self, sgd: Optimizer) -> None:
        step_optimizer(self.model, sgd, self._adapting, self._fresh_layers)
        self._weights_version = object()

    def use_params(self, params: dict) -> Iterator[None]:
        """A bare generator, because that is what `Language.use_params` steps through."""
        try:
            with self.model.use_params(params):
                self._weights_version = object()
                yield
        finally:
            self._weights_version = object()

    def _words(self, layout: Layout) -> biaffine.Words:
        texts: list[Any] = list(layout.texts)
        tokens = layout.words
        # Our embedding can read a Span. Any other tok2vec needs the whole Doc around it.
        if not embeds_features(self.model.get_ref("tok2vec")):
            starts = [text.start if isinstance(text, Span) else 0 for text in texts]
            texts = [text.doc for text in texts]
            shifts = offsets_of(texts)[:-1] + starts - layout.text_offsets[:-1]
            tokens = tokens + np.repeat(shifts, np.diff(layout.text_offsets))[tokens]
        return biaffine.Words(texts, tokens, layout.lengths)

    def _encode(self, layout: Layout, training: bool = False) -> Batch:
        """The decoders read only arc scores, so the words' columns stay empty."""
        layout.require(self._columns.attributes, self.name, training)
        return Batch(np.zeros((len(layout.words), self._columns.count), np.uint32), layout.offsets)

    def _score(self, layout: Layout) -> Scored:
        """The network runs once for some Docs, however many parsers ask and however often."""
        if self not in layout.scores:
            layout.scores[self] = self._score_again(layout)
        return layout.scores[self]

    def _score_again(self, layout: Layout) -> Scored:
        tags = layout.tokens
        if not tags.keys() >= set(self._reads):
            tags, _ = read_words(layout.texts, self._reads)
        starts = np.array([getattr(text, "start", 0) for text in layout.texts])
        inputs = [starts, layout.words, layout.offsets, *(tags[name] for name in self._reads)]
        last = getattr(self._reusable.thread, "last", None)
        if (
            last is not None
            and last.weights_version is self._weights_version
            and [id(doc()) for doc in last.docs] == [id(text.doc) for text in layout.texts]
            and all(map(np.array_equal, last.inputs, inputs))
        ):
            return last.scored
        last = self._reusable.thread.last = None  # so that two batches are never held at once
        docs, scored = [weakref.ref(text.doc) for text in layout.texts], self._run_network(layout)
        self._reusable.thread.last = _LastBatch(self._weights_version, docs, inputs, scored)
        return scored

    def _run_network(self, layout: Layout) -> Scored:
        output = self.model.predict(self._words(layout))
        return output._replace(arcs=[_decoder_scores(arcs) for arcs in output.arcs])

    def _score_labels(self, dependents: Floats, heads: Floats) -> Floats:
        return biaffine.score_labels(self.model, dependents, heads)[0]

    def _label_scores(self, layout: Layout, heads: np.ndarray) -> Floats:
        """[words, classes], for the arcs of a tree."""
        scored, rows = self._score(layout), head_rows(heads, layout.lengths)
        return self._score_labels(scored.label_dependents, scored.label_heads[rows])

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
        return labeller.choose(scores, heads, roots, allowed, -biaffine.MIN_LOG_PROBABILITY)

    def _evidence(self, encoded: Encoded, trees: Trees, analysis: Analysis) -> Evidence:
        evidence = super()._evidence(encoded, trees, analysis)
        return evidence.led_by(self._score(encoded.layout).arcs)

    def _model_to_bytes(self) -> bytes:
        with self._reusable.swapping, folded(self.model):
            return self.model.to_bytes()

    def _model_from_bytes(self, data: bytes) -> None:
        biaffine.forget_outputs(self.model, srsly.msgpack_loads(data))
        self.model.from_bytes(data)

    def _get_head_state(self) -> dict[str, Any]:
        return {
            "tag_targets": {"tags": self._tag_targets.tags, "log_odds": self._tag_targets.log_odds}
        }

    def _set_head_state(self, state: dict[str, Any]) -> None:
        self._tag_targets = TagTargets(**state["tag_targets"])

    def _get_state(self) -> dict[str, Any]:
        return {**super()._get_state(), **self._get_head_state()}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        settle_optimizer(self._nlp)
        self._weights_version = object()
        self._fresh_layers = ()
        self._set_head_state(state)
        biaffine.check_weights(self.model, len(self._relations), self._word_outputs())
        clear_gradients(self.model)


def _gold_tags(gold: Gold) -> dict[str, np.ndarray]:
    return {name: gold.alignment.values(name)[gold.layout.words] for name in TAG_ATTRIBUTES}


def _decoder_scores(arcs: np.ndarray) -> np.ndarray:
    scores = np.zeros((len(arcs) + 1, len(arcs) + 1))
    np.maximum(head_log_probabilities(arcs).T, biaffine.MIN_LOG_PROBABILITY, out=scores[:, 1:])
    return scores
