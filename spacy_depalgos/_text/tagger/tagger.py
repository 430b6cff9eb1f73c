"""depalgos_tagger: TAG, POS and MORPH from one greedy linear model."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..._core.alignment import Alignment
from ..._core.arrays import Batch
from ..._core.component import Component
from ..._core.layout import Layout
from ..._core.overlap import search
from ..._core.threads import CLASSIFIER_PART
from ..._linear.columns import FIXED, Columns
from . import decoder
from .tagset import ATTRIBUTES, Tag, Tagset
from .writer import TagWriter

_COLUMNS = Columns()


class _Encoded(NamedTuple):
    layout: Layout
    batch: Batch


class Tagger(Component):
    _words_per_part = CLASSIFIER_PART

    @property
    def labels(self) -> tuple[str, ...]:
        """The TAG values, or the POS values if the training data had no TAG."""
        tags = self._tagset.tags if self._ready else []
        return tuple(sorted({tag[0] for tag in tags} - {""} or {tag[1] for tag in tags}))

    def _encode(self, layout: Layout) -> Batch:
        return Batch(_COLUMNS.encode(layout.word_values(), layout.strings), layout.offsets)

    def _read_gold(self, examples: list[Example]) -> tuple[Batch, list[Tag], np.ndarray]:
        """The words, their distinct gold tags, and each word's index into those."""
        alignment = Alignment(examples)
        starts = alignment.sentence_starts()
        layout = Layout(alignment.docs, starts=starts == 1 if starts.any() else None)
        values = np.stack([alignment.values(name)[layout.words] for name in ATTRIBUTES], axis=1)
        keys = values @ np.array([1, 0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F], dtype=np.uint64)
        _, firsts, index = np.unique(keys, return_index=True, return_inverse=True)
        tags = [tuple(alignment.strings[key] for key in row) for row in values[firsts].tolist()]
        return self._encode(layout), tags, index

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        self._start(*self._read_gold(examples))

    def _start(self, batch: Batch, tags: list[Tag], index: np.ndarray) -> None:
        known = np.array([bool(tag[0] or tag[1]) for tag in tags], dtype=bool)[index]
        if not known.any():
            raise ValueError(
                f"The tagger '{self.name}' found no gold TAG or POS. Pass tagged examples to "
                "nlp.initialize(get_examples), or set `paths.train` to a tagged treebank."
            )
        words = batch.words[known, FIXED.index("word")].tolist()
        self._set_tagset(Tagset.count(words, [tags[i] for i in index[known].tolist()]))
        self.model.allocate({"tag": self._tagset.width}, _COLUMNS)

    def _update(self, examples: list[Example], drop: float) -> float:
        return self._train(*self._read_gold(examples), drop, np.random)

    def _train(
        self, batch: Batch, tags: list[Tag], index: np.ndarray, drop: float, random: Any
    ) -> float:
        tagset = self._tagset
        for tag in tags:
            if (tag[0] or tag[1]) and tag not in tagset.index:
                raise ValueError(
                    f"The tag {tag} was not in the data that '{self.name}' was initialized with. "
                    "Initialize a new tagger on data that has every tag."
                )
        order = random.permutation(batch.n_sentences)
        classes = np.array([tagset.index.get(tag, -1) for tag in tags], dtype=np.int32)
        gold = classes[index][batch.word_indices(order)]
        with self.model.learning(dropout=drop, seed=int(random.randint(1 << 31))) as tables:
            chosen = decoder.tag(tables, batch.select(order), tagset.classes, tagset.lexicon, gold)
        return float(((chosen != gold) & (gold >= 0)).sum())

    def _fit(self, examples: list[Example], epochs: int, drop: float, seed: int) -> None:
        """Train from nothing with a generator of its own, so that threads can do so at once."""
        gold, random = self._read_gold(examples), np.random.RandomState(seed)
        self._start(*gold)
        for _ in range(epochs):
            self._train(*gold, drop, random)
        self._ready = True

    def _set_tagset(self, tagset: Tagset) -> None:
        self._tagset, self._writer = tagset, TagWriter(self.vocab, tagset.tags)
        self._set_output_strings(self._writer.strings)

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray]:
        """For each Doc, each token's class; -1 for whitespace."""
        encoded = self._encode_docs(list(docs))
        return self._conclude(encoded, search(self, encoded))

    def _encode_docs(self, docs: list[Doc]) -> _Encoded:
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
        for doc, classes in zip(docs, predictions):
            self._writer.write(doc, classes, self.settings.overwrite)

    def _get_state(self) -> dict[str, Any]:
        return self._tagset.to_dict()

    def _set_state(self, state: dict[str, Any]) -> None:
        self._set_tagset(Tagset(**state))
        self.model.bind(_COLUMNS)
