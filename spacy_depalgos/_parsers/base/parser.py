"""The base class of all parsers. It does everything that is not the algorithm."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example

from .._conventions import ROOT, UNLABELLED
from .._decoders import lifting
from .._decoders.arrays import Batch, Trees
from ..models import calibration
from ..models.columns import Columns
from ..models.relations import Relations
from .alignment import Alignment
from .analysis import Analysis, Evidence, Predictions
from .component import Component
from .confidence import write_confidence
from .constraints import BoundConstraints, has_constraints
from .gold import Gold
from .layout import Layout, Text
from .parse import Parse, best_combinations, write_arcs
from .settings import Settings, register_factory, setting

MAX_NBEST = 1000


@dataclass(frozen=True, kw_only=True)
class ParserSettings(Settings):
    max_length: int = setting(150, minimum=2, maximum=1000)
    confidence: bool = False


# The k best trees of each piece, and a function that labels one choice among them.
Found = tuple[Trees, Callable[[np.ndarray], Analysis]]


class Parser(Component):
    """An algorithm gives `_prepare`, `_learn`, `_search` and `_label`, and sees only whole trees
    over sentences of bounded length without whitespace."""

    settings_class = ParserSettings
    honours_constraints = False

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

    def _choose_columns(self, examples: list[Example], nlp: Language | None) -> Columns:
        return Columns()

    def _prepare(self, gold: Gold, batch: Batch) -> None:
        """Start the model afresh, given all the training data."""
        raise NotImplementedError

    def _learn(self, gold: Gold, batch: Batch, drop: float) -> float:
        raise NotImplementedError

    def _search(self, layout: Layout, batch: Batch, k: int) -> Trees:
        """Up to k trees for each piece. The first must not depend on k."""
        raise NotImplementedError

    def _start_search(self, layout: Layout, batch: Batch, k: int) -> Callable[[], Trees]:
        """A parser with threads gives this instead, to set them going before it is asked."""
        return partial(self._search, layout, batch, k)

    def _label(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each word's class (int32), within the mask `allowed` if given, and its margin."""
        raise NotImplementedError

    def _guess(self, layout: Layout, batch: Batch, pieces: np.ndarray) -> np.ndarray:
        """The best heads for the words of some pieces."""
        return self._search(layout, batch, 1).heads[0, batch.word_indices(pieces)]

    def _extra_arc_scores(self, layout: Layout) -> list[np.ndarray] | None:
        return None

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(sorted(set(self._relations.labels))) if self._ready else ()

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        gold = Gold(examples, (), self.settings.max_length)
        if not gold.known.any():
            raise ValueError(
                f"The parser '{self.name}' found no gold heads. Pass examples with heads and "
                "labels to nlp.initialize(get_examples), or set `paths.train` to a treebank."
            )
        self._columns, self._calibration = self._choose_columns(examples, nlp), None
        batch = self._encode_training_data(gold)
        gold.complete(batch, None, self._projective)
        self._set_relations(Relations.count(gold.count_relations()))
        gold.classify(self._relations)
        unusable = batch.n_sentences - len(gold.annotated_pieces)
        if unusable:
            message = (
                f"{unusable} training sentences have no gold head and teach the parser nothing."
            )
            warnings.warn(message, stacklevel=1)
        self._prepare(gold, batch)

    def _encode_training_data(self, gold: Gold) -> Batch:
        """Before training, the tags may exist only on the gold side."""
        layout = gold.layout
        values = gold.alignment.input_values(self._columns.attributes)
        values = {name: column[layout.words] for name, column in values.items()}
        words = self._columns.encode({**layout.word_values(), **values}, gold.alignment.strings)
        return Batch(words, layout.offsets)

    def _update(self, examples: list[Example], drop: float) -> float:
        gold = Gold(examples, self._columns.attributes, self.settings.max_length)
        if not gold.known.any():
            return 0.0
        batch = self._encode(gold.layout, training=True)
        pieces = gold.incomplete_pieces
        guess = self._guess(gold.layout, batch, pieces) if len(pieces) else None
        gold.complete(batch, guess, self._projective)
        gold.classify(self._relations)
        return self._learn(gold, batch, drop)

    def _set_relations(self, relations: Relations) -> None:
        self._relations = relations
        self._set_output_strings((*relations.labels, UNLABELLED))

    def _encode(self, layout: Layout, training: bool = False) -> Batch:
        layout.require(self._columns.attributes, self.name, training)
        return Batch(self._columns.encode(layout.word_values(), layout.strings), layout.offsets)

    def _lay_out(self, texts: Sequence[Text]) -> Layout:
        self._require_ready()
        return Layout(texts, self._columns.attributes, max_length=self.settings.max_length)

    def _find_trees(self, layout: Layout, k: int) -> Found:
        return self._start_finding_trees(layout, k)()

    def _start_finding_trees(self, layout: Layout, k: int) -> Callable[[], Found]:
        batch = self._encode(layout)
        extra = self._extra_arc_scores(layout)
        constraints = self._bind_constraints(layout)
        if constraints is not None:
            flags = [piece in constraints for piece in range(batch.n_sentences)]
            biases: list[Any] = [None] * len(flags) if extra is None else list(extra)
            for piece in np.flatnonzero(flags).tolist():
                biases[piece] = constraints.arc_scores(piece) + (extra[piece] if extra else 0)
            batch = Batch(batch.words, batch.offsets, biases, flags)
        elif extra is not None:
            batch = Batch(batch.words, batch.offsets, extra)
        search = self._start_search(layout, batch, k) if batch.n_words else partial(Trees, batch, k)

        def analyse(heads: np.ndarray) -> Analysis:
            allowed = None if constraints is None else constraints.label_mask(heads)
            return self._analyse(layout, batch, heads, allowed)

        def finish() -> Found:
            trees = search()
            if constraints is not None:
                constraints.keep_obedient(trees.heads, trees.scores)
            return trees, analyse

        return finish

    def _bind_constraints(self, layout: Layout) -> BoundConstraints | None:
        if not has_constraints(layout):
            return None
        if not self.honours_constraints:
            raise ValueError(
                f"The Doc has constraints, which the parser '{self.name}' cannot honour. Use "
                "depalgos_graph, depalgos_dlm, depalgos_astar or depalgos_biaffine, or clear them."
            )
        return BoundConstraints(layout, self._relations)

    def _analyse(
        self, layout: Layout, batch: Batch, heads: np.ndarray, allowed: np.ndarray | None
    ) -> Analysis:
        relations, strings = self._relations, self.vocab.strings
        classes, margins = np.zeros(0, dtype=np.int32), np.zeros(0)
        if batch.n_words:
            classes, margins = self._label(layout, batch, heads, allowed)
        if self._projective:
            targets = relations.lift_targets[classes]
            heads = lifting.restore(batch, heads, relations.label_ids[classes], targets)
        token_heads = layout.token_heads(heads)
        labels = np.full(layout.n_tokens, strings[UNLABELLED], dtype=np.uint64)
        labels[layout.words[heads != 0]] = relations.keys[classes[heads != 0]]
        labels[token_heads == np.arange(layout.n_tokens)] = strings[ROOT]
        return Analysis(token_heads, labels, classes, margins)

    def _named_roots(self, layout: Layout, analysis: Analysis) -> list[tuple[int, str]]:
        """The root tokens whose relation in the treebank is not "root", with that relation."""
        names = [item.label for item in self._relations.relations[: self._relations.n_roots]]
        if names == ["root"]:
            return []
        words = np.flatnonzero(analysis.heads[layout.words] == layout.words)
        pairs = zip(layout.words[words].tolist(), analysis.classes[words].tolist())
        return [(token, names[index]) for token, index in pairs if names[index] != "root"]

    def predict(self, docs: Iterable[Doc]) -> Predictions:
        return self._start_predicting(list(docs))()

    def _start_predicting(self, docs: list[Doc]) -> Callable[[], Predictions]:
        layout = self._lay_out(docs)
        wanted = self.settings.confidence and layout.n_tokens > 0
        found = self._start_finding_trees(layout, calibration.N_TREES if wanted else 1)

        def finish() -> Predictions:
            trees, analyse = found()
            analysis = analyse(trees.heads[0])
            if not wanted:
                return Predictions(layout, analysis, None)
            evidence = self._evidence(layout, trees, analysis)
            return Predictions(layout, analysis, evidence.confidence(self._calibration_or_votes()))

        return finish

    def _calibration_or_votes(self) -> calibration.Calibration:
        if self._calibration is not None:
            return self._calibration
        warnings.warn(
            f"The confidence of '{self.name}' is not calibrated. Run "
            "`python -m spacy_depalgos calibrate MODEL DEV`.",
            stacklevel=1,
        )
        return calibration.Calibration.from_votes(len(self._relations))

    def _evidence(self, layout: Layout, trees: Trees, analysis: Analysis) -> Evidence:
        features = calibration.word_features(trees, layout.offsets, analysis.margins)
        return Evidence(layout, analysis, trees.heads[0], features)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs = list(docs)
        self._adopt(docs)
        layout, analysis, confidence = predictions
        steps = (analysis.heads - np.arange(layout.n_tokens)).astype(np.uint64)
        arcs = np.stack([steps, analysis.labels], axis=1)
        named = self._named_roots(layout, analysis)
        bounds = layout.text_offsets.tolist()
        for doc, start, end in zip(docs, bounds, bounds[1:]):
            if start == end:
                continue
            roots = [[token - start, name] for token, name in named if start <= token < end]
            write_arcs(doc, arcs[start:end], roots, 0, len(doc))
            if confidence is not None:
                first, last = np.searchsorted(layout.sentence_offsets, [start, end])
                offsets = (layout.sentence_offsets[first : last + 1] - start).tolist()
                tokens, sentences = confidence[0][start:end], confidence[1][first:last]
                write_confidence(doc, tokens.tolist(), offsets, sentences.tolist())

    def nbest(self, sent: Span | Doc, k: int) -> list[Parse]:
        """Up to k distinct trees for a tagged sentence, best first. The Doc is not changed."""
        if not 1 <= k <= MAX_NBEST:
            raise ValueError(f"`k` must be from 1 to {MAX_NBEST}, not {k}.")
        span = sent[:] if isinstance(sent, Doc) else sent
        layout = self._lay_out([span])
        if not len(span):
            return []
        trees, analyse = self._find_trees(layout, k)
        parses: dict[tuple[int, ...], Parse] = {}
        for score, ranks in best_combinations(trees.scores, k):
            chosen = np.array(ranks, dtype=np.intp)[layout.piece_of_word]
            analysis = analyse(trees.heads[chosen, np.arange(len(chosen))])
            heads = (analysis.heads + span.start).tolist()
            labels = [self.vocab.strings[key] for key in analysis.labels.tolist()]
            root = [name for _, name in self._named_roots(layout, analysis)] or ["root"]
            parses.setdefault(tuple(heads), Parse(heads, labels, score, root[0]))
        return list(parses.values())

    def calibrate(self, examples: Iterable[Example]) -> None:
        """Fit the confidence to held-out examples whose predicted Docs are tagged."""
        alignment = Alignment(list(examples))
        layout = self._lay_out(alignment.docs)
        gold_heads = alignment.heads()
        if not (gold_heads[layout.words] >= 0).any():
            raise ValueError(f"Calibrating '{self.name}' needs examples with gold heads.")
        trees, analyse = self._find_trees(layout, calibration.N_TREES)
        model = calibration.Calibration.from_votes(len(self._relations))
        self._evidence(layout, trees, analyse(trees.heads[0])).fit(model, gold_heads)
        self._calibration = model

    def _get_state(self) -> dict[str, Any]:
        return {
            "columns": self._columns.to_dict(),
            "relations": self._relations.to_dict(),
            "calibration": self._calibration and self._calibration.to_dict(),
        }

    def _set_state(self, state: dict[str, Any]) -> None:
        self._columns = Columns(**state["columns"])
        self._set_relations(Relations(**state["relations"]))
        self._calibration = None
        if state["calibration"] is not None:
            self._calibration = calibration.Calibration(**state["calibration"])
            self._calibration.check(len(self._relations))


def register_parser(factory_name: str, parser: type[Parser], model: dict[str, Any] | None) -> Any:
    return register_factory(
        factory_name,
        parser,
        model=model,
        scorer="spacy.parser_scorer.v1",
        assigns=["token.dep", "token.head", "token.is_sent_start", "doc.sents"],
        requires=getattr(parser, "requires", []),
        default_score_weights={
            "dep_uas": 0.5,
            "dep_las": 0.5,
            "dep_las_per_type": None,
            "sents_p": None,
            "sents_r": None,
            "sents_f": 0.0,
        },
    )
