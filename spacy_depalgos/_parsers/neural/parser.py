"""depalgos_neural: tags, heads and labels from one pass of a small network."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from thinc.api import Optimizer, set_dropout_rate

from ..._core import storage
from ..._docs.arrays import Batch
from ..._docs.layout import Layout
from ..._docs.token_table import TokenTable
from ..._network.layers.dense import Floats, add_outputs
from ..._network.layers.vector_guide import folded
from ..._network.optimizers.stepping import step_optimizer
from ..._text.tagger.inventory import Inventory, read_tags
from ..._text.tagger.scorer import drop_empty_scores, make_tagger_scorer
from ..._text.tagger.writer import TagWriter
from ..base.analysis import Predictions
from ..biaffine import model as biaffine
from ..biaffine.loss import WordLoss
from ..biaffine.parser import NEW_OUTPUT_BIAS, BiaffineParser
from ..biaffine.soft_targets import heads_in_pieces, note_doubts
from ..biaffine.word_heads import ENTITIES, TAGGER, output_layer, score_words
from ..tree_rules.retagging import Guess
from ..trees.gold import Gold
from . import model as neural
from .entities import SCORES_PER_TYPE, EntityTypes, gold_types
from .inference import Inference, Pass
from .saved_copy import SavedCopy
from .tags import NeuralTags

# A layer cannot be empty, so data without tags gets one that is never written.
_NO_TAG = ("", "X", "")


class NeuralParser(BiaffineParser):
    """It holds the whole network. The components of readers.py write what its word heads find."""

    _entities: EntityTypes | None = None
    _fingerprint = b""  # of the bytes that it was loaded from
    _updates = 0

    def _count_tags(self, gold: Gold) -> None:
        tags, index = read_tags(gold.alignment, gold.layout.words)
        counts = Counter(dict(zip(tags, np.bincount(index).tolist())))
        self._set_tags(Inventory.count(counts).tags or [_NO_TAG], splits=True)
        drop_empty_scores(self._nlp, tags)

    def _set_tags(self, tags: list[Any], splits: bool) -> None:
        self._tags = NeuralTags(tags, splits)
        self._writer = TagWriter(self.vocab, self._tags.inventory.tags)
        self._set_relations(self._relations)

    def _set_output_strings(self, strings: Iterable[str]) -> None:
        tag_strings = self._writer.strings if hasattr(self, "_writer") else ()
        super()._set_output_strings((*strings, *tag_strings, *self._entity_types))

    def _word_outputs(self) -> dict[str, int]:
        entities = {ENTITIES: self._entities.width} if self._entities else {}
        return {TAGGER: self._tags.classes.width, **entities}

    def _grow_head(self, name: str, count: int) -> None:
        biases = np.full(count, NEW_OUTPUT_BIAS, dtype=np.float32)
        add_outputs(output_layer(self.model.get_ref(name)), biases)
        self._weights_version = object()

    def _add_tags(self, tags: Sequence[Any]) -> None:
        if new := self._tags.inventory.missing(tags):
            width = self._tags.classes.width
            self._set_tags([*self._tags.inventory.tags, *new], self._tags.splits)
            self._grow_head(TAGGER, self._tags.classes.width - width)

    @property
    def _entity_types(self) -> list[str]:
        return self._entities.names if self._entities else []

    def _start_entities(self, types: Sequence[str]) -> None:
        """Give the network a fresh entity head: now, or else when it is initialized."""
        self._entities = EntityTypes(types)
        if self._ready:
            biaffine.add_word_head(self.model, ENTITIES, self._entities.width)
            self._fresh_layers = [self.model.get_ref(ENTITIES)]
            self._set_relations(self._relations)
            self._weights_version = object()

    def _add_entity_types(self, types: Iterable[str]) -> None:
        new = [name for name in types if name not in self._entity_types]
        if new and self._entities and self._ready:
            self._entities = EntityTypes([*self._entity_types, *new])
            self._grow_head(ENTITIES, SCORES_PER_TYPE * len(new))
            self._set_relations(self._relations)
        elif new:
            self._start_entities([*self._entity_types, *new])

    def _has_lessons(self, gold: Gold) -> bool:
        return (
            super()._has_lessons(gold)
            or any(map(any, read_tags(gold.alignment, gold.layout.words)[0]))
            or bool(self._entities and gold.alignment.values("ENT_IOB")[gold.layout.words].any())
        )

    def _word_loss(self, head: str, gold: Gold, batch: Batch) -> WordLoss:
        """The head first grows by the tags or types that are new."""
        if head == TAGGER:
            tags, index = read_tags(gold.alignment, gold.layout.words)
            self._add_tags(tags)
            return partial(self._tags.loss, tags, index)
        self._add_entity_types(gold_types(gold.alignment))
        assert self._entities is not None
        return self._entities.loss(gold, batch)

    def _word_losses(self, gold: Gold, batch: Batch) -> dict[str, WordLoss]:
        return {head: self._word_loss(head, gold, batch) for head in self._word_outputs()}

    def _update(self, examples: list[Example], drop: float) -> float:
        self._updates += 1
        return super()._update(examples, drop)

    def _learn_head(self, head: str, examples: list[Example], drop: float) -> float:
        """Train one word head on an encoder that stays as it is."""
        gold = Gold(examples, self._columns.attributes, self.settings.max_length)
        if not len(gold.layout.words):
            return 0.0
        word_loss = self._word_loss(head, gold, self._encode(gold.layout, training=True))
        layer = self.model.get_ref(head)
        set_dropout_rate(layer, drop)
        inputs = biaffine.word_head_inputs(self.model, self._words(gold.layout))
        scores, backprop = score_words({head: layer}, *inputs)
        loss, gradient = word_loss(scores[head])
        backprop({head: gradient})
        return loss

    def _step_head(self, head: str, optimizer: Optimizer) -> None:
        layer = self.model.get_ref(head)
        step_optimizer(layer, optimizer, self._adapting, fresh=[layer])
        self._weights_version = object()

    def _inference(self) -> Inference:
        version, packed = self._reusable.packed
        if version is not self._weights_version:
            with self._reusable.swapping, folded(self.model):
                version = self._weights_version
                packed = Inference(self.model, self.settings.precision)
            self._reusable.packed = version, packed
        return packed

    def _run_network(self, layout: Layout) -> Pass:
        inference = self._inference()
        if inference.embed is not None:
            vectors, types = inference.embed(layout.tokens["ORTH"][layout.words], layout.strings)
        else:
            with self._as_saved(inference):
                vectors, _ = biaffine.word_vectors(
                    self.model.get_ref("tok2vec"), self._words(layout), False
                )
            vectors, types = np.ascontiguousarray(vectors), np.arange(len(vectors), dtype=np.int32)
        return Pass(inference, self._encode(layout), vectors, types, self.settings.n_threads)

    @contextmanager
    def _as_saved(self, inference: Inference) -> Iterator[None]:
        with self._reusable.swapping:
            if changed := inference.tok2vec_as_saved:
                with neural.using(changed):
                    yield
                return
        yield  # A model that was loaded swaps nothing, and threads need not wait for each other.

    def _pass(self, layout: Layout) -> Pass | None:
        """None if there are no words."""
        scored = self._score(layout) if len(layout.words) else None
        assert scored is None or isinstance(scored, Pass)
        return scored

    def _score_labels(self, dependents: Floats, heads: Floats) -> Floats:
        return self._inference().trees.score_labels(dependents, heads)

    @property
    def _has_tags(self) -> bool:
        return self._tags.inventory.tags != [_NO_TAG]

    def _find_tags(self, layout: Layout) -> np.ndarray:
        """Each token's class, and -1 for whitespace."""
        found = np.full(layout.n_tokens, -1, dtype=np.int32)
        if run := self._pass(layout):
            found[layout.words] = run.tags(self._tags.classes)
        return found

    @property
    def _tag_writer(self) -> TagWriter | None:
        return self._writer if self._ready else None

    def _own_tags(self, layout: Layout) -> Guess | None:
        if not (self.settings.write_tags and self._has_tags):
            return None
        return Guess(self._writer, self._find_tags(layout), self.settings.overwrite)

    def _write_tags(
        self, docs: list[Doc], offsets: np.ndarray, classes: np.ndarray, overwrite: bool
    ) -> None:
        if len(classes) and self._has_tags:
            self._adopt(docs)
            self._writer.write_all(docs, offsets.tolist(), classes, overwrite)

    def _fill_tags(self, table: TokenTable, layout: Layout, overwrite: bool) -> None:
        if self._has_tags:
            self._writer.fill(table, self._find_tags(layout), overwrite)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs, layout = list(docs), predictions.layout
        if self.settings.write_tags:
            classes = self._find_tags(layout)
            self._write_tags(docs, layout.text_offsets, classes, self.settings.overwrite)
        super().set_annotations(docs, predictions)
        if self.settings.soft_targets and (run := self._pass(layout)):
            heads = heads_in_pieces(layout, predictions.analysis.heads)
            note_doubts(docs, layout, run.arcs, self._label_scores(layout, heads), self._relations)

    @property
    def _fills_tables(self) -> bool:
        return self._needs_no_docs and not self.settings.confidence

    @property
    def _needs_no_docs(self) -> bool:
        return self._ready and self._inference().embed is not None

    def _fill_table(self, table: TokenTable) -> None:
        encoded = self._encode_docs(table)
        if self.settings.write_tags:
            self._fill_tags(table, encoded.layout, self.settings.overwrite)
        self._fill_arcs(table, encoded)

    @cached_property
    def _saved_copy(self) -> SavedCopy:
        return SavedCopy()

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._shared_bytes() if self._saved_copy.is_kept else super().to_bytes()

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        super().to_disk(path)
        for name, pipe in self._nlp.components:
            if getattr(pipe, "_network", None) is self and name != Path(path).name:
                pipe._replace_copy(Path(path).with_name(name), Path(path).name)  # type: ignore[attr-defined]

    def _shared_bytes(self) -> bytes:
        """For readers. Only once one has asked are the bytes worth the memory of keeping them."""
        if not self._ready:
            return super().to_bytes()
        state = {**self._get_state(), "settings": self.settings.fixed()}
        return self._saved_copy.get(self.model, state, super().to_bytes)

    def _model_to_bytes(self) -> bytes:
        with self._reusable.swapping, folded(self.model):
            return neural.to_bytes(self.model)

    def _model_from_bytes(self, data: bytes) -> None:
        neural.from_bytes(self.model, data)

    def _load(self, blob: bytes, origin: str) -> Any:
        self._fingerprint = storage.fingerprint(blob)
        return super()._load(blob, origin)

    def _get_head_state(self) -> dict[str, Any]:
        tags, splits = self._tags.inventory.tags, self._tags.splits
        return {"tags": tags, "splits_tags": splits, "entities": self._entity_types}

    def _set_head_state(self, state: dict[str, Any]) -> None:
        self._entities = EntityTypes(state["entities"]) if state["entities"] else None
        self._set_tags(state["tags"], bool(state["splits_tags"]))

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._inference()  # which checks that the layers fit each other


def _score_tags_and_trees(examples: Iterable[Example], **options: Any) -> dict[str, Any]:
    examples = list(examples)
    return {**parser_score(examples, **options), **make_tagger_scorer()(examples, **options)}


@registry.scorers("spacy_depalgos.neural_scorer.v1")
def make_neural_scorer() -> Any:
    return _score_tags_and_trees
