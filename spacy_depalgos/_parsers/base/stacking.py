"""An algorithm stacked on a network (Nivre and McDonald 2008).

The network scores the arcs, and gives the tags, the labels, the rules and the evidence for
confidence. The algorithm searches. Its own weights are small corrections, which the network's
component stores, and it can do without them.
"""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Optimizer

from ..._core import storage
from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..._linear.columns import Columns
from ..._linear.learner import MIN_BITS
from ..confidence.calibration import N_TREES, Calibration
from ..search import lifting
from ..trees.labelling import Labelling
from ..trees.relations import Relations
from ..trees.scored import ScoredTrees
from .analysis import Analysis, Encoded, Evidence, Found, Predictions
from .linear_parser import LinearParser
from .nbest import start_lists_with

_STACKING = threading.Lock()
# By how much, in log probability, the network must prefer a crossing arc.
_CROSSING_MARGIN = 1.0
_SPARE_TREES = 8  # for those that beat the pruned search's, and are left out of a list
# The labeller learns by itself, and counts for this much beside the network.
_LABEL_SCALE, _SETTLED_LABEL_MARGIN = 0.35, 2.0
# Of the soft targets. The rest goes by the network's probabilities, whose best trees are worse.
_TREE_SHARE = 0.4


class StackableParser(LinearParser):
    """It is stacked if it has an `arc_scorer`, and is used without having been initialized."""

    # For each table of corrections: its templates, and by how many bits it is smaller.
    _corrections: ClassVar[Mapping[str, tuple[Sequence[str], int]]]
    _stacked = False

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        self._configured = self.model.shapes

    @property
    def _can_stack(self) -> bool:
        return self.settings.arc_scorer is not None

    @property
    def _network(self) -> Any:
        """The one that it is stacked on, or will be when it is first used; else None."""
        if not (self._stacked if self._ready else self._can_stack):
            return None
        network: Any = dict(self._nlp.components).get(self.settings.arc_scorer)
        return network if getattr(network, "is_network", False) and network._ready else None

    def _require_ready(self) -> None:
        if not (self._ready or self._can_stack):
            raise ValueError(
                f"{self._untrained} Or add it after a network, with "
                'config={"arc_scorer": "parser"}, and it parses at once.'
            )
        if self._ready and not self._stacked:
            return
        network = self._scorer()
        network._require_ready()
        with _STACKING:
            if not (self._ready and _extends(network._relations, self._relations)):
                self._stack_on(network)
            self._follow(network)

    def _stack_on(self, network: Any) -> None:
        self._ready, self._calibration = False, None
        origin = f"the weights that '{network.name}' has for {self.algorithm}"
        if saved := network.added_weights.get(self.algorithm):
            storage.load(saved, origin, self._restore_if_fitting)
        if not (self._ready and _extends(network._relations, self._relations)):
            self._set_relations(network._relations)
            self._stacked, self._columns = True, Columns(plain=True)
            self._start_without_weights()
            self.model.reshape(dict.fromkeys(self.model.tables, ((), MIN_BITS)))
            self._allocate_corrections()
            self._ready = True

    def _restore_if_fitting(self, saved: dict[str, Any]) -> None:
        if saved["settings"] == self.settings.fixed():
            self._restore(saved)

    def _start_without_weights(self) -> None:
        """In place of `_collect`."""

    def _allocate_corrections(self) -> None:
        widths = {name: width for name, width in self._table_widths().items() if name != "pruner"}
        if self._corrects_labels:
            widths["label"] = self._relations.width
        self.model.allocate(widths, self._columns)

    @property
    def _corrects_labels(self) -> bool:
        return bool(self.model.tables["label"].attrs["templates"])

    def _follow(self, network: Any) -> None:
        """Training may have given the network new labels and rules."""
        if self._relations is not network._relations:
            added = len(network._relations) - len(self._relations)
            self._set_relations(network._relations)
            if added and self._corrects_labels:
                self._make_room_for_labels(added)
            if added and self._calibration is not None:
                self._calibration.add_classes(added)
        self._keeper = network._keeper

    def learn_corrections(self, trees: ScoredTrees, bits: int, epochs: int, drop: float) -> None:
        """Stack it on its `arc_scorer`, with new tables of at most so many `bits`."""
        self._set_relations(self._scorer()._relations)
        self._stacked, self._calibration = True, None
        shapes = {
            name: (some, max(bits - less, MIN_BITS))
            for name, (some, less) in self._corrections.items()
        }
        self.model.reshape(dict.fromkeys(self.model.tables, ((), MIN_BITS)) | shapes)
        self._columns = Columns.choose(trees.values, trees.strings, self.model.columns_read)
        batch = Batch(self._columns.encode(trees.values, trees.strings), trees.offsets, trees.arcs)
        heads = lifting.lift(batch, trees.heads) if self._projective else trees.heads
        unlabelled = np.full(batch.n_words, -1, dtype=np.int32)
        self._collect(batch, heads, unlabelled)
        self._allocate_corrections()
        for _ in range(epochs):
            order = np.random.permutation(batch.n_sentences)
            shuffled, words = batch.select(order), batch.word_indices(order)
            self._train(shuffled, heads[words], unlabelled, drop)
            if self._corrects_labels:
                self._train_labels(shuffled, trees.heads[words], trees.classes[words], drop)
        for table in self.model.tables.values():
            table.settle()
        self.model.tables["label"].rescale(_LABEL_SCALE)
        self._ready = True

    def scale_corrections(self, factor: float) -> None:
        for name in self._scoring_tables:
            self.model.tables[name].rescale(factor)

    @property
    def _scoring_tables(self) -> Sequence[str]:
        """Those whose scores are added to the network's."""
        return list(self._table_widths())

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        if self._stacked:
            self.model.reshape(self._configured)
            self._stacked = False
        super()._initialize(examples, nlp)

    @property
    def labels(self) -> tuple[str, ...]:
        return super().labels if self._network is None else self._network.labels

    def add_label(self, label: str) -> int:
        return self._scorer().add_label(label) if self._stacked else super().add_label(label)

    def _learn_rules(self, examples: list[Example]) -> None:
        if self._stacked:
            self._scorer()._learn_rules(examples)
        else:
            super()._learn_rules(examples)

    @property
    def _trains_network(self) -> bool:
        """A network that is enabled gets its updates from the pipeline."""
        return self._stacked and self.settings.arc_scorer in self._nlp.disabled

    def _update(self, examples: list[Example], drop: float) -> float:
        if not self._stacked:
            return super()._update(examples, drop)
        return self._scorer()._update(examples, drop) if self._trains_network else 0.0

    def finish_update(self, sgd: Optimizer) -> None:
        if self._trains_network:
            self._scorer().finish_update(sgd)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        super().set_annotations(docs := list(docs), predictions)
        if self._stacked and getattr(self._scorer().settings, "soft_targets", False):
            self._scorer().note_soft_targets(docs, predictions, _TREE_SHARE)

    @property
    def _fills_tables(self) -> bool:
        return (self._ready or self._network is not None) and not self.settings.confidence

    @property
    def _attributes(self) -> tuple[str, ...]:
        return self._scorer()._attributes if self._stacked else super()._attributes

    def _encode(self, layout: Layout, training: bool = False) -> Batch:
        if not self._stacked:
            return super()._encode(layout, training)
        network, values = self._scorer(), layout.word_values()
        network._require_inputs(layout)
        if self._columns.attributes:
            values = {**values, **network.guess_tags(layout)}
        return Batch(self._columns.encode(values, layout.strings), layout.offsets)

    def _arc_biases(self, layout: Layout) -> list[np.ndarray] | None:
        if not self._stacked:
            return super()._arc_biases(layout)
        arcs, weight = self._scorer()._arc_biases(layout), self.settings.arc_weight
        return arcs if weight == 1 else [weight * scores for scores in arcs]

    def _prune_threshold(self, k: int) -> float:
        """A network is so sure that pruning would leave few trees to list."""
        return 0.0 if self._stacked and k > 1 else self.settings.prune_threshold

    def _list_trees(self, layout: Layout, k: int) -> Found:
        if not self._stacked or k == 1:
            return self._find_trees(layout, k)
        found, own = self._find_trees(layout, k + _SPARE_TREES), self._find_trees(layout, 1)
        start_lists_with(own.trees.heads[0], found.trees, layout.offsets)
        return found

    def _analyse(self, encoded: Encoded, heads: np.ndarray) -> Analysis:
        return super()._analyse(encoded, self._with_crossing_arcs(encoded, heads))

    def _with_crossing_arcs(self, encoded: Encoded, heads: np.ndarray) -> np.ndarray:
        """A linear parser restores them by its labels, which the network's cannot do."""
        if not (self._stacked and self._projective and len(heads)) or self._scorer()._projective:
            return heads
        margin = _CROSSING_MARGIN + self._scorer().settings.crossing_penalty
        margin *= self.settings.arc_weight
        return lifting.restore_by_scores(encoded.batch, heads, margin, self._pinned_words(encoded))

    @property
    def _labels_by_network(self) -> bool:
        return self._stacked

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Labelling:
        if self._stacked and not self._corrects_labels:
            return self._scorer()._label(layout, batch, heads, allowed)
        return super()._label(layout, batch, heads, allowed)

    def _label_biases(self, layout: Layout, heads: np.ndarray) -> np.ndarray | None:
        if self._stacked:
            return self._scorer()._label_scores(layout, heads)
        return super()._label_biases(layout, heads)

    @property
    def _settled_margin(self) -> float:
        return _SETTLED_LABEL_MARGIN if self._stacked else super()._settled_margin

    @property
    def _trees_for_confidence(self) -> int:
        return 1 if self._stacked else N_TREES

    def _evidence(self, encoded: Encoded, trees: Trees, analysis: Analysis) -> Evidence:
        """The network's best trees vote on the algorithm's, so that its calibration holds."""
        if not self._stacked:
            return super()._evidence(encoded, trees, analysis)
        network = self._scorer()
        voters, _ = network._find_trees(encoded.layout, N_TREES)
        heads = self._with_crossing_arcs(encoded, trees.heads[0])
        evidence = Evidence.gather(encoded.layout, analysis, heads, voters)
        return evidence.led_by(network._arc_biases(encoded.layout))

    def _calibration_or_votes(self) -> Calibration:
        if self._stacked and self._calibration is None:
            return self._scorer()._calibration_or_votes()
        return super()._calibration_or_votes()

    def _get_state(self) -> dict[str, Any]:
        state = {**super()._get_state(), "stacked": self._stacked}
        return {**state, "rules": None} if self._stacked else state

    def _set_state(self, state: dict[str, Any]) -> None:
        self._stacked = bool(state["stacked"])
        super()._set_state(state)


def _extends(relations: Relations, earlier: Relations) -> bool:
    """Whether it has the same classes, and perhaps more. If not, the network has begun afresh."""
    return relations is earlier or relations.relations[: len(earlier)] == earlier.relations
