"""depalgos_neural: tags, heads and labels from one pass of a small network."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Optimizer

from ..._core import storage
from ..._core.overlap import annotate_ahead
from ..._docs.arrays import Batch
from ..._docs.layout import Layout, Texts
from ..._docs.token_table import TokenTable
from ..._io.outputs import atomic_write
from ..._network.heads.annotator import Annotator
from ..._network.heads.cross_entropy import log_softmax
from ..._network.heads.entities import EntityHead
from ..._network.heads.head import WordHead
from ..._network.heads.tags import TagHead
from ..._network.inference import Inference, Pass
from ..._network.layers.dense import Floats
from ..._text.tagger.inventory import read_tags
from ..._text.tagger.scorer import drop_empty_scores, make_tagger_scorer
from ..._text.tagger.writer import TagWriter
from ..base.analysis import Predictions
from ..base.parser import Parser
from ..biaffine.parser import BiaffineParser
from ..biaffine.soft_targets import note_soft_targets
from ..tree_rules.retagging import Guess
from ..trees.gold import Gold
from ..trees.scored import ScoredTrees
from .saved_copy import SavedCopy

ADDED_FILE, _ADDED_WEIGHTS = "algorithms", "AddedWeights"


class NeuralParser(BiaffineParser[Pass]):
    """It holds the whole network. The components of readers.py write what its word heads find."""

    _head_kinds = (TagHead, EntityHead)
    _saves_rounded = True
    _fingerprint = b""  # of the bytes that it was loaded from
    n_updates = 0

    def _first_heads(self, gold: Gold) -> Iterable[WordHead]:
        tags, index = read_tags(gold.alignment, gold.layout.words)
        drop_empty_scores(self._nlp, tags)
        return [TagHead.count(self.vocab, tags, index)]

    def _share_output_strings(self, vocabs: Iterable[Vocab]) -> None:
        for vocab in vocabs:
            super()._share_output_strings([vocab])
            for string in (s for head in self.network.heads.values() for s in head.strings):
                vocab.strings.add(string)

    def _update(self, examples: list[Example], drop: float) -> float:
        self.n_updates += 1
        return super()._update(examples, drop)

    def read_gold(self, examples: list[Example]) -> tuple[Gold, Batch]:
        """Return the examples' words, as a word head's loss takes them."""
        gold = Gold(examples, self._columns.attributes, self.settings.max_length)
        return gold, self._encode(gold.layout, training=True)

    def score_gold(self, examples: list[Example], drop: float) -> ScoredTrees | None:
        """Score the examples' arcs through dropout. Its own heads fill the gaps in their trees."""
        gold, batch = self.read_gold(examples)
        if not gold.known.any():
            return None
        layout, pieces = gold.layout, gold.incomplete_pieces
        guess = Parser._guess(self, layout, batch, pieces) if len(pieces) else None
        gold.complete(batch, guess, self._projective)
        gold.classify(self._relations)
        values = {"ORTH": layout.word_column("ORTH"), **self.guess_tags(layout)}
        arcs = self.network.score_arcs(layout, drop)
        return ScoredTrees(values, self.vocab.strings, arcs, gold.heads, gold.classes)

    def learn_head(self, name: str, examples: list[Example], drop: float) -> float:
        """Train one word head on an encoder that stays as it is. `step_head` then applies that."""
        gold, batch = self.read_gold(examples)
        return self.network.learn_head(name, gold, batch, drop) if batch.n_words else 0.0

    def step_head(self, name: str, optimizer: Optimizer) -> None:
        self.network.step(optimizer, self._adapting, name)

    def run_for(self, head: Annotator, texts: Texts) -> tuple[Layout, Pass | None]:
        """Return what the head decodes."""
        self._require_ready()
        attributes = *self._columns.attributes, *head.reads
        layout = Layout(texts, attributes, max_length=self.settings.max_length)
        return layout, self._pass(layout)

    def word_states(self, docs: list[Doc]) -> list[Floats]:
        """Return what the word heads read of each token, and zeros for whitespace."""
        layout = self._lay_out(docs)
        states = np.zeros((layout.n_tokens, self.network.state_width), dtype=np.float32)
        if len(layout.words):
            states[layout.words] = self.network.states(layout)
        return np.split(states, layout.text_offsets[1:-1]) if docs else []

    def write_head(
        self, head: Annotator, docs: list[Doc], found: np.ndarray, overwrite: bool
    ) -> None:
        self._adopt(docs)
        head.write(docs, found, overwrite)

    def _inference(self) -> Inference:
        return self.network.inference(self.settings.precision)

    def _run_network(self, layout: Layout) -> Pass:
        batch, n_threads = self._encode(layout), self.settings.n_threads
        return self.network.run(self._inference(), layout, batch, n_threads)

    def _pass(self, layout: Layout) -> Pass | None:
        """None if there are no words."""
        return self._score(layout) if len(layout.words) else None

    def start_early(self, docs: list[Doc]) -> bool:
        """Have other threads begin on these Docs. False if an earlier component has run them."""
        layout = self._lay_out(docs)
        if not len(layout.words):
            return False
        run, is_new = self._score_again(layout)
        if is_new:
            run.start_early()
        return is_new

    def _pipe_with_threads(self, batches: Iterator[list[Doc]]) -> Iterator[Doc]:
        return annotate_ahead(self, self.start_early, batches)

    def _arc_biases(self, layout: Layout) -> list[np.ndarray]:
        """With an `arc_scorer`, the two networks have an equal say."""
        own = self._score(layout).arcs
        if self.settings.arc_scorer is None:
            return own
        means = ((one + other) / 2 for one, other in zip(own, self._scorer()._arc_scores(layout)))
        return [np.ascontiguousarray(log_softmax(scores.T).T) for scores in means]

    def _label_scores(self, layout: Layout, heads: np.ndarray) -> Floats:
        own = self._score(layout).label_scores(heads)
        if self.settings.arc_scorer is None:
            return own
        others = self._scorer()._scores_of_relations(layout, heads, self._relations.relations)
        return np.ascontiguousarray((own + others) / 2)

    @property
    def _tags(self) -> TagHead:
        return self.network.heads[TagHead.name]  # type: ignore[return-value]

    def _find_tags(self, layout: Layout) -> np.ndarray:
        return self._tags.decode(layout, self._pass(layout))

    def guess_tags(self, layout: Layout) -> dict[str, np.ndarray]:
        """Return the attributes that it gives each word, whatever the Docs have."""
        self._adopt(text.doc for text in layout.texts)
        tags = self._tags
        return tags.writer.columns(self._find_tags(layout)[layout.words]) if tags.has_tags else {}

    @property
    def _tag_writer(self) -> TagWriter | None:
        return self._tags.writer if self._ready else None

    def _own_tags(self, layout: Layout) -> Guess | None:
        if not (self.settings.write_tags and (tags := self._tags).has_tags):
            return None
        return Guess(tags.writer, tags.decode(layout, self._pass(layout)), self.settings.overwrite)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs, layout = list(docs), predictions.layout
        if self.settings.write_tags:
            self.write_head(self._tags, docs, self._find_tags(layout), self.settings.overwrite)
        super().set_annotations(docs, predictions)
        self.note_soft_targets(docs, predictions)

    def note_soft_targets(self, docs: list[Doc], found: Predictions, trust: float = 0.0) -> None:
        """The tree that was found gets the share `trust` of the probabilities, beside its own."""
        layout = found.layout
        if self.settings.soft_targets and len(layout.words):
            heads = layout.piece_heads(found.analysis.heads)
            labels = np.exp(log_softmax(self._label_scores(layout, heads)))
            tree, arcs = (heads, found.analysis.classes), self._arc_biases(layout)
            note_soft_targets(docs, layout, arcs, labels, self._relations, tree, trust)

    @property
    def _fills_tables(self) -> bool:
        is_alone = self.settings.arc_scorer is None
        return self.needs_no_docs and is_alone and not self.settings.confidence

    @property
    def needs_no_docs(self) -> bool:
        return self._ready and self._inference().embed is not None

    def _fill_table(self, table: TokenTable) -> None:
        encoded = self._encode_docs(table)
        if self.settings.write_tags:
            self._tags.fill(table, self._find_tags(encoded.layout), self.settings.overwrite)
        self._fill_arcs(table, encoded)

    @cached_property
    def _saved_copy(self) -> SavedCopy:
        return SavedCopy()

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        if not self.added_weights:
            return self._file_bytes()
        return storage.pack({**self._added(), "network": self._file_bytes()}, compress=False)

    def _file_bytes(self) -> bytes:
        return self._shared_bytes() if self._saved_copy.is_kept else super()._file_bytes()

    def _added(self) -> dict[str, Any]:
        return {"component": _ADDED_WEIGHTS, "algorithms": self.added_weights}

    def _restore(self, saved: dict[str, Any]) -> None:
        if saved["component"] != _ADDED_WEIGHTS:
            self.added_weights = {}
            return super()._restore(saved)
        if "network" in saved:
            self._fingerprint = storage.fingerprint(saved["network"])
            super()._restore(storage.unpack(saved["network"]))
        self.added_weights = dict(saved["algorithms"])

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Any:
        super().from_disk(path)
        if (file := Path(path, ADDED_FILE)).exists():
            storage.load(file.read_bytes(), f"'{self.name}' from {file}", self._restore)
        return self

    def save_added_weights(self, path: Path) -> None:
        """They have a file of their own, so that they can change without the network's."""
        if self.added_weights:
            with atomic_write(path / ADDED_FILE) as file:
                file.write(storage.pack(self._added(), compress=False))
        else:
            (path / ADDED_FILE).unlink(missing_ok=True)

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        super().to_disk(path)
        self.save_added_weights(Path(path))
        for name, pipe in self._nlp.components:
            if getattr(pipe, "_parser", None) is self and name != Path(path).name:
                pipe._replace_copy(Path(path).with_name(name), Path(path).name)  # type: ignore[attr-defined]

    def _shared_bytes(self) -> bytes:
        """For readers. Only once one has asked are the bytes worth the memory of keeping them."""
        if not self._ready:
            return super()._file_bytes()
        state = {**self._get_state(), "settings": self.settings.fixed()}
        return self._saved_copy.get(self.model, state, super()._file_bytes)

    def _load(self, blob: bytes, origin: str) -> Any:
        self._fingerprint = storage.fingerprint(blob)
        return super()._load(blob, origin)

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._inference()  # which checks that the layers fit each other


def _score_tags_and_trees(examples: Iterable[Example], **options: Any) -> dict[str, Any]:
    examples = list(examples)
    return {**parser_score(examples, **options), **make_tagger_scorer()(examples, **options)}


@registry.scorers("spacy_depalgos.neural_scorer.v1")
def make_neural_scorer() -> Any:
    return _score_tags_and_trees
