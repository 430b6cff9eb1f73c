"""The base class of all parsers. It does everything that is not the algorithm."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span
from spacy.training import Example, validate_examples

from ..._core.component import Component
from ..._core.overlap import search
from ..._core.threads import SEARCH_PART
from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch, Trees
from ..._docs.contractions import Expansion
from ..._docs.conventions import ROOT, UNLABELLED
from ..._docs.layout import Layout, Texts
from ..._docs.token_arrays import token_labels
from ..._docs.token_table import TokenTable
from ..._linear.columns import Columns
from ..._spacy.glossary import explain_labels
from ..._text.chunk_schemes import offer_chunks
from ..._text.noun_chunks import is_universal
from ..._text.tagger.inventory import ATTRIBUTES as TAG_ATTRIBUTES
from ..._text.tagger.writer import TagWriter
from ..confidence import calibration
from ..constraints.bound import BoundConstraints, has_constraints
from ..search import lifting
from ..tree_rules import retagging
from ..tree_rules.well_formed import Repaired, RuleKeeper
from ..trees.gold import Gold
from ..trees.labelling import Labelling
from ..trees.relations import Relation, Relations
from . import writing
from .analysis import Analysis, Encoded, Evidence, Found, Predictions
from .earlier_tags import supply_tags
from .labelled_tree import Parse, contracted_parses
from .nbest import MAX_NBEST, best_analyses

_LONGEST_PIECE = 1000
_KEYS = get_string_id(ROOT), get_string_id(UNLABELLED)
_NO_LABELS = Labelling(np.zeros(0, dtype=np.int32), np.zeros(0), np.zeros(0))


class Parser(Component):
    """An algorithm gives `_prepare`, `_learn`, `_decode` and `_label`, and sees only whole trees
    over sentences of bounded length without whitespace."""

    honours_constraints = False
    is_network = False  # which learns by gradient, and can score arcs for other parsers
    _words_per_part = SEARCH_PART
    _gives_chunks = False
    _wanted_labels: tuple[str, ...] = ()
    _keeper: RuleKeeper | None = None

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        super().__init__(nlp, name, model, scorer, settings)
        self._columns = Columns()
        self._relations: Relations
        self._calibration: calibration.Calibration | None = None

    @property
    def _projective(self) -> bool:
        """Whether to learn from lifted trees, and restore crossing arcs after parsing."""
        return False

    @property
    def _labels_by_network(self) -> bool:
        return self.is_network

    @property
    def _trees_for_confidence(self) -> int:
        return calibration.N_TREES

    def _choose_columns(self, examples: list[Example], nlp: Language | None) -> Columns:
        return Columns()

    def _prepare(self, gold: Gold, batch: Batch) -> None:
        """Start the model afresh, given all the training data."""
        raise NotImplementedError

    def _learn(self, gold: Gold, batch: Batch, drop: float) -> float:
        raise NotImplementedError

    def _decode(self, batch: Batch, k: int) -> Trees:
        """Up to k trees for each piece. The first must not depend on k. Several threads may call
        this at once."""
        raise NotImplementedError

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Labelling:
        """Each word's best class, within the mask `allowed` if given."""
        raise NotImplementedError

    def _own_tags(self, layout: Layout) -> retagging.Guess | None:
        """The tags that it writes before the tree, if it is a tagger too."""
        return None

    def _arc_scores(self, layout: Layout) -> list[np.ndarray]:
        """A network's log probabilities [head, child] for each piece of another parser's layout."""
        raise NotImplementedError

    def _scorer(self) -> Any:
        """The network that the setting `arc_scorer` names."""
        name = self.settings.arc_scorer
        scorer = self._nlp.get_pipe(name) if name in self._nlp.component_names else None
        if scorer is self or not getattr(scorer, "is_network", False):
            raise ValueError(
                f"The `arc_scorer` of '{self.name}' must name a depalgos_biaffine or "
                f"depalgos_neural component of the pipeline, which '{name}' is not."
            )
        return scorer

    def _pinned_words(self, encoded: Encoded) -> np.ndarray | None:
        """A mask of the words whose heads no rule may move."""
        return None if encoded.constraints is None else encoded.constraints.named_words()

    def _guess(self, layout: Layout, batch: Batch, pieces: np.ndarray) -> np.ndarray:
        """The best heads for the words of some pieces."""
        scored = Batch(batch.words, batch.offsets, self._arc_biases(layout))
        return self._decode(scored.select(pieces), 1).heads[0]

    def _arc_biases(self, layout: Layout) -> list[np.ndarray] | None:
        """Arc scores [head, child] for each piece, which reach `_decode` as the batch's biases."""
        return None

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(set(self._relations.labels))) if self._ready else self._wanted_labels

    def add_label(self, label: str) -> int:
        """Return 1 if the label is new. Training adds the labels that it meets by itself."""
        self._check_label(label)
        if label == ROOT or label in self.labels:
            return 0
        if self._ready:
            self._add_labels([label])
        else:
            self._wanted_labels = (*self._wanted_labels, label)
        return 1

    def _add_labels(self, labels: Iterable[str]) -> None:
        if new := sorted(
            {label for label in labels if Relation(label) not in self._relations.index}
        ):
            self._set_relations(self._relations.extended(new))
            self._make_room_for_labels(len(new))
            if self._calibration is not None:
                self._calibration.add_classes(len(new))

    def _make_room_for_labels(self, count: int) -> None:
        """Let the model score the classes that `_relations` has just gained."""

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        gold = Gold(examples, (), self.settings.max_length)
        if not gold.known.any():
            raise ValueError(
                f"The parser '{self.name}' found no gold heads. Pass examples with heads and "
                "labels to nlp.initialize(get_examples), or set `paths.train` to a treebank."
            )
        self._columns, self._calibration = self._choose_columns(examples, nlp), None
        self._keeper = RuleKeeper.learn(gold)
        batch = gold.encode(self._columns)
        gold.complete(batch, None, self._projective)
        self._set_relations(
            Relations.count(gold.count_relations() + Counter(map(Relation, self._wanted_labels)))
        )
        gold.classify(self._relations)
        unusable = batch.n_sentences - len(gold.annotated_pieces)
        if unusable:
            message = (
                f"{unusable} training sentences have no gold head and teach the parser nothing."
            )
            warnings.warn(message, stacklevel=1)
        self._prepare(gold, batch)

    def learn_rules(self, examples: Iterable[Example]) -> None:
        """Replace the rules that trees obey with those of these gold trees. The weights stay, and
        no examples leave no rules. `initialize` does this by itself."""
        self._require_ready()
        examples = list(examples)
        validate_examples(examples, f"{type(self).__name__}.learn_rules")
        self._learn_rules(examples)

    def _learn_rules(self, examples: list[Example]) -> None:
        self._keeper = RuleKeeper.learn(Gold(examples, (), _LONGEST_PIECE)) if examples else None

    def _update(self, examples: list[Example], drop: float) -> float:
        lessons = self._lessons(examples)
        return self._learn(*lessons, drop) if lessons else 0.0

    def _lessons(self, examples: list[Example]) -> tuple[Gold, Batch] | None:
        """Return the examples as whole trees, or None if they teach nothing."""
        if self._adapting:
            self._tag_inputs(examples)
        gold = Gold(examples, self._columns.attributes, self.settings.max_length)
        if not self._has_lessons(gold):
            return None
        batch = self._encode(gold.layout, training=True)
        if self._keeper is not None:
            self._keeper.watch(gold)
        pieces = gold.incomplete_pieces
        guess = self._guess(gold.layout, batch, pieces) if len(pieces) else None
        gold.complete(batch, guess, self._projective)
        self._add_labels(item.label for item in gold.count_relations() if not item.is_root)
        gold.classify(self._relations)
        return gold, batch

    def _has_lessons(self, gold: Gold) -> bool:
        return bool(gold.known.any())

    def _tag_inputs(self, examples: list[Example]) -> None:
        supply_tags(self._nlp, self, self._columns.attributes, examples)

    def _set_relations(self, relations: Relations) -> None:
        self._relations = relations
        self._set_output_strings((*relations.labels, UNLABELLED))
        explain_labels(relations.labels)
        self._gives_chunks = is_universal(relations.labels)
        if self._gives_chunks:
            # For the Docs that the pipeline makes anew, as it does for `n_process`.
            offer_chunks(self.vocab)

    def _encode(self, layout: Layout, training: bool = False) -> Batch:
        layout.require(self._columns.attributes, self.name, training)
        return Batch(self._columns.encode(layout.word_values(), layout.strings), layout.offsets)

    def _lay_out(self, texts: Texts) -> Layout:
        self._require_ready()
        return Layout(texts, self._attributes, max_length=self.settings.max_length)

    @property
    def _attributes(self) -> tuple[str, ...]:
        """Those that the model reads, and those that the rules do."""
        names = tuple(self._columns.attributes)
        return names if self._keeper is None else tuple(dict.fromkeys(names + TAG_ATTRIBUTES))

    def predict(self, docs: Iterable[Doc]) -> Predictions:
        """Encode, search and label; `set_annotations` then writes. The methods follow in order."""
        encoded = self._encode_docs(list(docs))
        return self._conclude(encoded, search(self, encoded))

    def _encode_docs(self, docs: Texts) -> Encoded:
        k = self._trees_for_confidence if self.settings.confidence else 1
        return self._encode_for_search(self._lay_out(docs), k)

    def _encode_for_search(self, layout: Layout, k: int) -> Encoded:
        if self._keeper is not None:
            retagging.show_guesses(layout)
        batch = self._encode(layout)
        scores = self._arc_biases(layout) if batch.n_words else None
        constraints = self._bind_constraints(layout)
        if constraints is not None:
            batch = constraints.add_to(batch, scores)
        elif scores is not None:
            batch = Batch(batch.words, batch.offsets, scores)
        return Encoded(layout, batch, constraints, k)

    def _bind_constraints(self, layout: Layout) -> BoundConstraints | None:
        if not has_constraints(layout):
            return None
        if not self.honours_constraints:
            raise ValueError(
                f"The Doc has constraints, which the parser '{self.name}' cannot honour. Use "
                "depalgos_graph, depalgos_dlm, depalgos_astar, depalgos_biaffine or "
                "depalgos_neural, or clear them."
            )
        return BoundConstraints(layout, self._relations)

    def _search(self, encoded: Encoded, part: Batch, words: slice) -> Any:
        return self._decode(part, encoded.k) if part.n_words else Trees(part, encoded.k)

    def _conclude(self, encoded: Encoded, found: list[Any]) -> Predictions:
        trees = self._obedient_trees(encoded, found)
        analysis = self._analyse(encoded, trees.heads[0])
        if broken := encoded.broken_by(analysis):
            raise ValueError(
                f"The parser '{self.name}' cannot keep {', '.join(broken)}. If the sentence has "
                "more than `max_length` words, raise that setting."
            )
        confidence = None
        if self.settings.confidence and encoded.layout.n_tokens:
            evidence = self._evidence(encoded, trees, analysis)
            confidence = evidence.confidence(self._calibration_or_votes())
        return Predictions(encoded.layout, analysis, confidence)

    def _obedient_trees(self, encoded: Encoded, found: list[Any]) -> Trees:
        trees = self._join(encoded, found)
        if encoded.constraints is not None:
            encoded.constraints.keep_obedient(trees.heads, trees.scores)
        return trees

    def _join(self, encoded: Encoded, found: list[Any]) -> Trees:
        """One `Trees` from what `_search` found in each part."""
        if len(found) == 1:
            return found[0]
        trees = Trees(encoded.batch, encoded.k)
        np.concatenate([part.heads for part in found], axis=1, out=trees.heads)
        np.concatenate([part.scores for part in found], out=trees.scores)
        return trees

    def _analyse(self, encoded: Encoded, heads: np.ndarray) -> Analysis:
        """Label one tree for each piece, and carry it over to the tokens."""
        layout, batch, constraints, _ = encoded
        allowed = None if constraints is None else constraints.label_mask(heads)
        relations = self._relations
        labelling = self._label(layout, batch, heads, allowed) if batch.n_words else _NO_LABELS
        classes, margins, _ = labelling
        if relations.has_lifts:
            targets = relations.lift_targets[classes]
            heads = lifting.restore(batch, heads, relations.label_ids[classes], targets)
        moved = None
        corrections: list[retagging.Correction] = []
        if self._keeper is not None and batch.n_words:
            repaired, classes, corrections = self._repair(encoded, heads, labelling, allowed)
            if classes.tobytes() != labelling.classes.tobytes():
                margins = margins * (classes == labelling.classes)
            if repaired.tobytes() != heads.tobytes():
                heads, moved = repaired, repaired * (repaired != heads)
        token_heads = layout.token_heads(heads)
        labels = token_labels(token_heads, layout.words, heads, classes, relations.keys, *_KEYS)
        return Analysis(token_heads, labels, classes, margins, moved, corrections)

    def _repair(
        self, encoded: Encoded, heads: np.ndarray, labelling: Labelling, allowed: np.ndarray | None
    ) -> Repaired:
        assert self._keeper is not None
        tags = retagging.WordTags(encoded.layout, self._own_tags(encoded.layout))
        limits = allowed, self._pinned_words(encoded)
        relations, writers = self._relations, self._tag_writers
        return self._keeper.repair(
            encoded.batch,
            heads,
            labelling,
            relations,
            tags,
            writers,
            limits,
            self._labels_by_network,
        )

    def _tag_writers(self) -> list[TagWriter]:
        """A component that has a `_tag_writer` lets a parser correct the tags that it guessed."""
        pipes = self._nlp.components
        return [writer for _, pipe in pipes if (writer := getattr(pipe, "_tag_writer", None))]

    def _calibration_or_votes(self) -> calibration.Calibration:
        if self._calibration is not None:
            return self._calibration
        warnings.warn(
            f"The confidence of '{self.name}' is not calibrated. Run "
            "`python -m spacy_depalgos calibrate MODEL DEV`.",
            stacklevel=1,
        )
        return calibration.Calibration.from_votes(len(self._relations))

    def _evidence(self, encoded: Encoded, trees: Trees, analysis: Analysis) -> Evidence:
        return Evidence.gather(encoded.layout, analysis, trees.heads[0], trees)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs = list(docs)
        self._adopt(docs)
        writing.write_predictions(docs, predictions, self._relations, self._keeper is not None)
        if self._gives_chunks:
            writing.give_chunkers(docs)

    def _fill_table(self, table: TokenTable) -> None:
        self._fill_arcs(table, self._encode_docs(table))

    def _fill_arcs(self, table: TokenTable, encoded: Encoded) -> None:
        writing.fill_table(table, self._conclude(encoded, search(self, encoded)), self._relations)

    def _find_trees(self, layout: Layout, k: int) -> Found:
        encoded = self._encode_for_search(layout, k)
        return Found(self._obedient_trees(encoded, search(self, encoded)), encoded)

    def _list_trees(self, layout: Layout, k: int) -> Found:
        """As `_find_trees`, with scores that are fit to be shown."""
        return self._find_trees(layout, k)

    def nbest(self, sent: Span | Doc, k: int) -> list[Parse]:
        """Up to k distinct trees for a tagged sentence, best first. The Doc is not changed."""
        if not 1 <= k <= MAX_NBEST:
            raise ValueError(f"`k` must be from 1 to {MAX_NBEST}, not {k}.")
        span = sent[:] if isinstance(sent, Doc) else sent
        expansion = Expansion(span.doc)
        words = expansion.span_of(span)
        layout = self._lay_out([words])
        if not len(span):
            return []
        found = best_analyses(partial(self._list_trees, layout), self._analyse, k)
        parses = [self._as_parse(layout, analysis, words.start, score) for score, analysis in found]
        return parses if words is span else contracted_parses(parses, expansion, words.start)

    def _as_parse(self, layout: Layout, analysis: Analysis, start: int, score: float) -> Parse:
        labels = [self.vocab.strings[key] for key in analysis.labels.tolist()]
        root = [name for _, name in analysis.named_roots(layout, self._relations)] or ["root"]
        heads = (analysis.heads + start).tolist()
        return Parse(heads, labels, score, root[0], tuple(analysis.corrections))

    def calibrate(self, examples: Iterable[Example]) -> None:
        """Fit the confidence to held-out examples whose predicted Docs are tagged."""
        alignment = Alignment(list(examples))
        layout = self._lay_out(alignment.docs)
        gold_heads = alignment.heads()
        if not (gold_heads[layout.words] >= 0).any():
            raise ValueError(f"Calibrating '{self.name}' needs examples with gold heads.")
        trees, encoded = self._find_trees(layout, self._trees_for_confidence)
        model = calibration.Calibration.from_votes(len(self._relations))
        analysis = self._analyse(encoded, trees.heads[0])
        self._evidence(encoded, trees, analysis).fit(model, gold_heads)
        self._calibration = model

    def _get_state(self) -> dict[str, Any]:
        return {
            "columns": self._columns.to_dict(),
            "relations": self._relations.to_dict(),
            "calibration": self._calibration and self._calibration.to_dict(),
            "rules": self._keeper and self._keeper.to_dict(),
        }

    def _set_state(self, state: dict[str, Any]) -> None:
        self._columns = Columns(**state["columns"])
        self._set_relations(Relations(**state["relations"]))
        self._keeper = RuleKeeper.from_dict(state["rules"]) if state["rules"] else None
        self._calibration = None
        if state["calibration"] is not None:
            self._calibration = calibration.Calibration(**state["calibration"])
            self._calibration.check(len(self._relations))
