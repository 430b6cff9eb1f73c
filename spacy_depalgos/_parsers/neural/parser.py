"""depalgos_neural: tags, heads and labels from one pass of a small network."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from spacy.pipeline.dep_parser import parser_score
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..._core.arrays import Batch
from ..._core.layout import Layout
from ..._core.threads import SEARCH_PART, start_parts
from ..._core.token_table import TokenTable
from ..._network.dense import Floats, add_outputs
from ..._text.tagger.inventory import Inventory, read_tags
from ..._text.tagger.scorer import make_tagger_scorer
from ..._text.tagger.writer import TagWriter
from ..base.analysis import Predictions
from ..base.gold import Gold
from ..biaffine import model as biaffine
from ..biaffine.loss import TagLoss
from ..biaffine.parser import NEW_OUTPUT_BIAS, BiaffineParser, Scored
from . import model as neural
from .tags import NeuralTags

# Each parser's packed weights, with their version. They are apart because they cannot be pickled.
_PACKED: WeakKeyDictionary[Any, tuple[object, neural.Inference]] = WeakKeyDictionary()
# A layer cannot be empty, so data without tags gets one that is never written.
_NO_TAG = ("", "X", "")


class NeuralParser(BiaffineParser):
    def _count_tags(self, gold: Gold) -> int:
        tags, index = read_tags(gold.alignment, gold.layout.words)
        counts = Counter(dict(zip(tags, np.bincount(index).tolist())))
        self._set_tags(Inventory.count(counts).tags or [_NO_TAG])
        return self._tags.classes.width

    def _set_tags(self, tags: list[Any]) -> None:
        self._tags = NeuralTags(tags)
        self._writer = TagWriter(self.vocab, self._tags.inventory.tags)
        self._set_relations(self._relations)

    def _set_output_strings(self, strings: Iterable[str]) -> None:
        tag_strings = self._writer.strings if hasattr(self, "_writer") else ()
        super()._set_output_strings((*strings, *tag_strings))

    def _has_lessons(self, gold: Gold) -> bool:
        return super()._has_lessons(gold) or any(
            map(any, read_tags(gold.alignment, gold.layout.words)[0])
        )

    def _tag_loss(self, gold: Gold) -> TagLoss:
        tags, index = read_tags(gold.alignment, gold.layout.words)
        if new := self._tags.inventory.missing(tags):
            width = self._tags.classes.width
            self._set_tags([*self._tags.inventory.tags, *new])
            added = np.full(self._tags.classes.width - width, NEW_OUTPUT_BIAS, dtype=np.float32)
            add_outputs(self.model.get_ref("tagger"), added)
        return partial(self._tags.loss, tags, index)

    def _inference(self) -> neural.Inference:
        version, packed = _PACKED.get(self, (None, None))
        if packed is None or version is not self._weights_version:
            version, packed = (
                self._weights_version,
                neural.Inference(self.model, self._tags.classes),
            )
            _PACKED[self] = version, packed
        return packed

    def _run_network(self, layout: Layout) -> Scored:
        inference, batch = self._inference(), self._encode(layout)
        if inference.reads_only_forms:
            vectors, types = inference.embed(layout.tokens["ORTH"][layout.words], layout.strings)
        else:
            vectors, _ = biaffine.word_vectors(
                self.model.get_ref("tok2vec"), self._words(layout), False
            )
            vectors, types = np.ascontiguousarray(vectors), np.arange(len(vectors), dtype=np.int32)

        def score(part: Batch, words: slice) -> Any:
            return inference.network.score(part, vectors, types[words])

        parts = start_parts(score, batch, self.settings.n_threads, SEARCH_PART)
        tags, arcs, dependents, heads = zip(*parts())
        return Scored(
            [matrix for part in arcs for matrix in part],
            np.concatenate(dependents),
            np.concatenate([inference.root_as_head, *heads]),
            np.concatenate(tags),
        )

    def _score_labels(self, dependents: Floats, heads: Floats) -> Floats:
        return self._inference().network.score_labels(dependents, heads)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs, layout = list(docs), predictions.layout
        if layout.n_tokens and self._tags.inventory.tags != [_NO_TAG]:
            self._adopt(docs)
            classes = np.full(layout.n_tokens, -1, dtype=np.int32)
            if len(layout.words):
                classes[layout.words] = self._score(layout).tags
            bounds = layout.text_offsets.tolist()
            for doc, start, end in zip(docs, bounds, bounds[1:]):
                self._writer.write(doc, classes[start:end], self.settings.overwrite)
        super().set_annotations(docs, predictions)

    @property
    def _fills_tables(self) -> bool:
        return self._ready and not self.settings.confidence and self._inference().reads_only_forms

    def _fill_table(self, table: TokenTable) -> None:
        encoded = self._encode_docs(table)
        self._fill_arcs(table, encoded)
        if self._tags.inventory.tags != [_NO_TAG]:
            self._writer.fill(table, self._score(encoded.layout).tags, self.settings.overwrite)

    def _model_to_bytes(self) -> bytes:
        return neural.to_bytes(self.model)

    def _model_from_bytes(self, data: bytes) -> None:
        neural.from_bytes(self.model, data)

    def _get_tag_state(self) -> dict[str, Any]:
        return {"tags": self._tags.inventory.tags}

    def _set_tag_state(self, state: dict[str, Any]) -> int:
        self._set_tags(state["tags"])
        return self._tags.classes.width

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._inference()  # which checks that the layers fit each other


def _score_tags_and_trees(examples: Iterable[Example], **options: Any) -> dict[str, Any]:
    examples = list(examples)
    return {**parser_score(examples, **options), **make_tagger_scorer()(examples, **options)}


@registry.scorers("spacy_depalgos.neural_scorer.v1")
def make_neural_scorer() -> Any:
    return _score_tags_and_trees
