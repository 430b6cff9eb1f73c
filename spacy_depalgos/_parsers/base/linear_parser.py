"""Parsers on the hashed linear learner: an unlabelled decoder, then the shared labeller."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

from ..._core.threads import CLASSIFIER_PART, start_parts
from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.attributes import read_attributes
from ..._docs.conventions import ATTRIBUTES
from ..._docs.layout import Layout
from ..._linear.columns import Columns
from ..._linear.learner import LinearModel
from ..traces.steps import Step
from ..traces.trace import Trace
from ..trees.gold import Gold
from ..trees.labelling import Labelling, LazyScores
from . import labeller
from .analysis import Encoded
from .parser import Parser
from .tracing import trace_sentence

# The labeller learns best at one rate and dropout, whatever suits the decoder.
_LABEL_RATE = 0.05
_MAX_LABEL_DROPOUT = 0.2


class LinearParser(Parser):
    """An algorithm gives `_table_widths`, `_train`, `_decode` and `_steps`, and `_collect` if it
    counts."""

    algorithm: ClassVar[str]
    model: LinearModel

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        if not isinstance(model, LinearModel):
            raise ValueError(f"The `model` of '{name}' must be its spacy_depalgos architecture.")

    def _table_widths(self) -> dict[str, int]:
        """The tables that these settings use, apart from the labeller's, and their row widths."""
        raise NotImplementedError

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        """Gather statistics from all the training trees, before the tables are allocated."""

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        """Learn from shuffled sentences. `classes` index `self._relations`; -1 is unknown."""
        raise NotImplementedError

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        """Those by which the decoder, or else the oracle for `gold`, builds one sentence's tree."""
        raise NotImplementedError

    def trace(self, sentence: Span | Doc, gold: Sequence[int] | None = None) -> Trace:
        """Return the steps by which it reaches its tree for a tagged sentence. The Doc is not
        changed. `gold` has each word's head as in CoNLL-U, and adds the oracle's steps."""
        return trace_sentence(self, sentence, gold)

    def _choose_columns(self, examples: list[Example], nlp: Language | None) -> Columns:
        alignment = Alignment(examples)
        attributes = self.settings.attributes
        if attributes is None:
            attributes = self._find_attributes(alignment, nlp)
        values = alignment.input_values(Columns(attributes).attributes)
        return Columns.choose(values, alignment.strings, self.model.columns_read)

    def _find_attributes(self, alignment: Alignment, nlp: Language | None) -> list[str]:
        """Those that the training Docs carry, or else that earlier components will give them."""
        given = read_attributes(alignment.docs, ATTRIBUTES)
        attributes = [name for name in ATTRIBUTES if given[name].any()]
        if not attributes and nlp is not None:
            assigned = set(_assigned_before(self, nlp))
            promised = (name for name in ATTRIBUTES if f"token.{name.lower()}" in assigned)
            attributes = [name for name in promised if alignment.values(name).any()]
        if not attributes:
            raise ValueError(
                f"The parser '{self.name}' has no tags to train on. Put a tagger (depalgos_tagger, "
                "tagger or morphologizer) before it and list it in `annotating_components`, or "
                "read jackknifed data with spacy_depalgos.Corpus.v1 and `keep_tags = true`. To "
                "train on words alone, set `attributes = []`."
            )
        return attributes

    def _prepare(self, gold: Gold, batch: Batch) -> None:
        self._collect(*_select(gold, batch, gold.annotated_pieces))
        widths = {**self._table_widths(), "label": self._relations.width}
        self.model.allocate(widths, self._columns)

    def _make_room_for_labels(self, count: int) -> None:
        self.model.tables["label"].widen(self._relations.width)

    def _learn(self, gold: Gold, batch: Batch, drop: float) -> float:
        batch, heads, classes = _select(gold, batch, np.random.permutation(gold.annotated_pieces))
        loss = self._train(batch, heads, classes, drop)
        return loss + self._train_labels(batch, heads, classes, drop)

    def _train_labels(
        self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float
    ) -> float:
        relations, dropout = self._relations, min(drop, _MAX_LABEL_DROPOUT)
        with self.model.learning("label", dropout=dropout, rate=_LABEL_RATE) as tables:
            return labeller.train(
                tables, batch, heads, classes, relations.classes, relations.n_roots
            )

    def _guess(self, layout: Layout, batch: Batch, pieces: np.ndarray) -> np.ndarray:
        return self._decode(batch.select(pieces), 1).heads[0]

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Labelling:
        tables, relations = self.model.open("label"), self._relations
        biases = self._label_biases(layout, heads)
        rows = np.empty((batch.n_words, relations.width), dtype=np.float32)
        classes, roots = relations.classes, relations.n_roots

        def label(part: Batch, words: slice) -> tuple[np.ndarray, np.ndarray]:
            mask, bias = (None if some is None else some[words] for some in (allowed, biases))
            return labeller.predict(
                tables,
                part,
                heads[words],
                classes,
                roots,
                mask,
                bias,
                rows[words],
                self._settled_margin,
            )

        def score(words: np.ndarray) -> np.ndarray:
            scores = labeller.score_classes(classes, rows[words])
            return scores if biases is None else scores + biases[words]

        parts = start_parts(label, batch, self.settings.n_threads, CLASSIFIER_PART)
        chosen, margins = zip(*parts())
        return Labelling(np.concatenate(chosen), np.concatenate(margins), LazyScores(score))

    @property
    def _settled_margin(self) -> float:
        """By how much a label must win in its bias, for the labeller to pass over the word."""
        return np.inf

    def _arc_biases(self, layout: Layout) -> list[np.ndarray] | None:
        if self.settings.arc_scorer is None or not self.settings.arc_weight:
            return None
        return [self.settings.arc_weight * scores for scores in self._scorer()._arc_scores(layout)]

    def _label_biases(self, layout: Layout, heads: np.ndarray) -> np.ndarray | None:
        if self.settings.arc_scorer is None or not self.settings.label_weight:
            return None
        scores = self._scorer()._scores_of_relations(layout, heads, self._relations.relations)
        return np.ascontiguousarray(self.settings.label_weight * scores, dtype=np.float32)

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self.model.bind(self._columns)


def _select(gold: Gold, batch: Batch, pieces: np.ndarray) -> tuple[Batch, np.ndarray, np.ndarray]:
    words = batch.word_indices(pieces)
    return batch.select(pieces), gold.heads[words], gold.classes[words]


def _assigned_before(parser: Parser, nlp: Language) -> Iterator[str]:
    for name, component in nlp.components:
        if component is parser:
            return
        yield from nlp.get_pipe_meta(name).assigns
