"""depalgos_tagger: TAG, POS and MORPH from one greedy linear model."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..._core.component import Component
from ..._core.overlap import search
from ..._core.threads import CLASSIFIER_PART
from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.layout import Layout, Texts
from ..._docs.token_table import TokenTable
from ..._linear.columns import FIXED, Columns
from . import decoder
from .inventory import Tag, is_given, read_tags
from .scorer import drop_empty_scores
from .tagset import Tagset
from .writer import TagWriter


class _Encoded(NamedTuple):
    layout: Layout
    batch: Batch


class Tagger(Component):
    _words_per_part = CLASSIFIER_PART
    _columns = Columns()
    _wanted_labels: tuple[str, ...] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        """The TAG values, or the POS values if the training data had no TAG."""
        return self._tagset.inventory.labels if self._ready else self._wanted_labels

    def add_label(self, label: str) -> int:
        """Add a value of TAG, and return 1 if it is new. Training adds those that it meets."""
        self._check_label(label)
        if label in self.labels:
            return 0
        if self._ready:
            self._grow(self._tagset.with_tags([(label, "", "")]))
        else:
            self._wanted_labels = (*self._wanted_labels, label)
        return 1

    def _grow(self, tagset: Tagset) -> None:
        if tagset is not self._tagset:
            self._set_tagset(tagset)
            self.model.tables["tag"].widen(tagset.width)

    def _encode(self, layout: Layout) -> Batch:
        return Batch(self._columns.encode(layout.word_values(), layout.strings), layout.offsets)

    def _read_gold(self, examples: list[Example]) -> tuple[Batch, list[Tag], np.ndarray]:
        """The words, their distinct gold tags, and each word's index into those."""
        alignment = Alignment(examples)
        starts = alignment.sentence_starts()
        layout = Layout(alignment.docs, starts=starts == 1 if starts.any() else True)
        return self._encode(layout), *read_tags(alignment, layout.words)

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        self._columns = Columns(plain=True)
        batch, tags, index = self._read_gold(examples)
        self._start(batch, tags, index)
        drop_empty_scores(nlp or self._nlp, tags)

    def _start(self, batch: Batch, tags: list[Tag], index: np.ndarray) -> None:
        known = np.array(list(map(is_given, tags)), dtype=bool)[index]
        if not known.any():
            raise ValueError(
                f"The tagger '{self.name}' found no gold TAG or POS. Pass tagged examples to "
                "nlp.initialize(get_examples), or set `paths.train` to a tagged treebank."
            )
        words = batch.words[known, FIXED.index("word")].tolist()
        self._set_tagset(Tagset.count(words, [tags[i] for i in index[known].tolist()]))
        self.model.allocate({"tag": self._tagset.width}, self._columns)
        self._grow(self._tagset.with_tags((label, "", "") for label in self._wanted_labels))

    def _update(self, examples: list[Example], drop: float) -> float:
        batch, tags, index = self._read_gold(examples)
        if self._adapting or self._tagset.inventory.missing(tags):
            words = batch.words[:, FIXED.index("word")].tolist()
            self._grow(
                self._tagset.with_tags(tags).with_words(words, [tags[i] for i in index.tolist()])
            )
        return self._train(batch, tags, index, drop, np.random)

    def _train(
        self, batch: Batch, tags: list[Tag], index: np.ndarray, drop: float, random: Any
    ) -> float:
        tagset, order = self._tagset, random.permutation(batch.n_sentences)
        masks = tagset.inventory.masks(tags)
        sizes, index = masks.sum(axis=1), index[batch.word_indices(order)]
        classes = np.select(
            [sizes == 1, sizes == 0], [masks.argmax(axis=1), -1], -2 - np.arange(len(tags))
        )
        with self.model.learning(dropout=drop, seed=int(random.randint(1 << 31))) as tables:
            chosen = decoder.tag(
                tables,
                batch.select(order),
                tagset.classes,
                tagset.lexicon,
                classes[index].astype(np.int32),
                masks,
            )
        return float(((sizes[index] > 0) & ~masks[index, chosen]).sum())

    def _fit(self, examples: list[Example], epochs: int, drop: float, seed: int) -> None:
        """Train from nothing with a generator of its own, so that threads can do so at once."""
        self._columns = Columns(plain=True)
        gold, random = self._read_gold(examples), np.random.RandomState(seed)
        self._start(*gold)
        for _ in range(epochs):
            self._train(*gold, drop, random)
        self._ready = True

    def _set_tagset(self, tagset: Tagset) -> None:
        self._tagset, self._writer = tagset, TagWriter(self.vocab, tagset.tags)
        self._set_output_strings(self._writer.strings)

    @property
    def _tag_writer(self) -> TagWriter | None:
        return self._writer if self._ready else None

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray]:
        """For each Doc, each token's class; -1 for whitespace."""
        encoded = self._encode_docs(list(docs))
        return self._conclude(encoded, search(self, encoded))

    def _encode_docs(self, docs: Texts) -> _Encoded:
        self._require_ready()
        layout = Layout(docs)
        return _Encoded(layout, self._encode(layout))

    def _search(self, encoded: _Encoded, part: Batch, words: slice) -> np.ndarray:
        return decoder.tag(self.model.open(), part, self._tagset.classes, self._tagset.lexicon)

    def _conclude(self, encoded: _Encoded, found: list[np.ndarray]) -> list[np.ndarray]:
        layout = encoded.layout
        classes = np.full(layout.n_tokens, -1, dtype=np.int32)
        classes[layout.words] = np.concatenate(found)
        bounds = layout.text_offsets.tolist()
        return [classes[start:end] for start, end in zip(bounds, bounds[1:])]

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray]) -> None:
        docs = list(docs)
        self._adopt(docs)
        if docs:
            self._writer.write_all(docs, np.concatenate(predictions), self.settings.overwrite)

    @property
    def _fills_tables(self) -> bool:
        return self._ready

    def _fill_table(self, table: TokenTable) -> None:
        classes = np.concatenate(search(self, self._encode_docs(table)))
        self._writer.fill(table, classes, self.settings.overwrite)

    def _get_state(self) -> dict[str, Any]:
        return {**self._tagset.to_dict(), "plain": self._columns.plain}

    def _set_state(self, state: dict[str, Any]) -> None:
        self._columns = Columns(plain=state.pop("plain"))
        self._set_tagset(Tagset(**state))
        self.model.bind(self._columns)
