"""depalgos_senter: a linear sentence splitter that needs no tags."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from spacy.attrs import IDX, SENT_START
from spacy.language import Language
from spacy.strings import StringStore
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ..._core.alignment import Alignment
from ..._core.arrays import Batch
from ..._core.component import Component
from ..._core.conventions import LINE_STARTS_KEY, PARAGRAPHS_KEY
from ..._core.files import list_files
from ..._core.layout import Layout, Texts, offsets_of, write_attributes
from ..._core.sentences import sentence_starts, set_starts
from ..._core.text_input import read_chunks
from ..._core.token_table import TokenTable
from ..._linear.columns import Columns
from . import cues, decoder
from .usage import STEM_FACT, Usage
from .variation import Variations, Word, Words

_COLUMNS, _PLAIN_COLUMNS = Columns(), Columns(plain=True)
_SPACE_MARKS = np.array([1, 2], dtype=np.uint32) * np.uint32(0x9E3779B1)
_INSIDE_ENTITY = 1
_SENTENCES_PER_TEXT = 10
_VARIED_SHARE = 0.5
# Some text comes without its blank lines, so at times a paragraph's start is left to the model.
_HIDDEN_PARAGRAPHS = 0.15


class Senter(Component):
    """Decides the tokens whose `is_sent_start` is None."""

    _usage: Usage | None = None  # Models of format 1 have none, and read only words.
    _plain_text: Path | None = None
    _last_sentence: Sequence[Word] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        return ("I", "S")

    @property
    def _columns(self) -> Columns:
        return _PLAIN_COLUMNS if self._usage else _COLUMNS

    def _encode(
        self,
        keys: np.ndarray,
        strings: Any,
        spaced: np.ndarray,
        opens_line: np.ndarray,
        offsets: np.ndarray,
        stems: np.ndarray | None = None,
    ) -> Batch:
        """Each text is one "sentence" of the batch."""
        words = self._columns.encode({"ORTH": keys}, strings)
        extra = self.model.tables["start"].context.extra_columns
        batch = Batch(np.concatenate([words, np.zeros((len(words), extra), np.uint32)], 1), offsets)
        batch.words[:, 0] = _SPACE_MARKS.take(spaced)
        if self._usage and extra:
            facts = self._usage.facts(keys, strings)
            if stems is not None:
                np.copyto(facts[:, STEM_FACT], stems, where=stems != 0)
            cues.fill_cues(batch, facts, spaced, opens_line)
        return batch

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray | None]:
        """For each Doc, 1 or -1 for each token; None if it has nothing to decide."""
        self._require_ready()
        docs = list(docs)
        is_open = [np.count_nonzero(doc.to_array(SENT_START)) < len(doc) for doc in docs]
        open_docs = [doc for doc, flag in zip(docs, is_open) if flag]
        if not open_docs:
            return [None] * len(docs)
        starts = self._split(open_docs)
        bounds = pairwise(accumulate(map(len, open_docs), initial=0))
        decided = (starts[first:end] for first, end in bounds)
        return [next(decided) if flag else None for flag in is_open]

    def _split(self, docs: Texts) -> np.ndarray:
        layout = _lay_out(docs)
        words, (spaced, line_breaks) = layout.words, _read_gaps(layout)
        # A component that an earlier release pickled lacks the setting.
        if not getattr(self.settings, "blank_line_ends_sentence", True):
            line_breaks = line_breaks.clip(max=1)
        preset = layout.tokens["SENT_START"].astype(np.int8)
        is_bound = layout.tokens["ENT_IOB"] == _INSIDE_ENTITY
        if layout.inner_pieces or np.count_nonzero(is_bound):
            is_bound[layout.inner_pieces] = True
            preset[is_bound & (preset == 0)] = -1
        preset[layout.sentence_offsets[:-1]] = 1
        keys = layout.tokens["ORTH"][words]
        batch = self._encode(keys, layout.strings, spaced, line_breaks > 0, layout.offsets)
        if not layout.has_spaces and not np.count_nonzero(line_breaks):
            decoder.split(self.model.open(), batch, preset)
            return preset
        flags = preset[words]
        flags[(line_breaks > 1) & (flags == 0)] = 1
        # A sentence that starts at whitespace has its start already.
        opened = _words_after_starts(layout, preset)
        flags[opened[flags[opened] == 0]] = 1
        decoder.split(self.model.open(), batch, flags)
        flags[opened] = -1
        starts = np.full(layout.n_tokens, -1, dtype=np.int8)
        starts[words] = flags
        return np.where(preset != 0, preset, starts)

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray | None]) -> None:
        for doc, starts in zip(docs, predictions):
            if starts is not None:
                write_attributes(doc, ["SENT_START"], starts)

    @property
    def _fills_tables(self) -> bool:
        return self._ready

    def _fill_table(self, table: TokenTable) -> None:
        if not table.columns["SENT_START"].all():
            table.write("SENT_START", self._split(table))

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        plain_text: Path | str | None = None,
    ) -> None:
        """`plain_text` is a file or folder of more text to learn abbreviations from."""
        self._plain_text = Path(plain_text) if plain_text else None
        super().initialize(get_examples, nlp=nlp)

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        if not any(_has_boundaries(example.reference) for example in examples):
            raise ValueError(
                f"The sentence splitter '{self.name}' found no gold sentence boundaries. Pass "
                "examples that have them to nlp.initialize(get_examples)."
            )
        files = list_files(self._plain_text) if self._plain_text else ()
        chunks = (chunk for file in files for chunk in read_chunks(file))
        self._usage = Usage.count(chain((example.reference.text for example in examples), chunks))
        self._last_sentence = ()
        self.model.allocate({"start": 1}, self._columns)

    def _update(self, examples: list[Example], drop: float) -> float:
        random = Random(int(np.random.randint(1 << 31)))
        texts = list(self._gold_texts(examples, random))
        if self._usage:
            sentences = [sentence for text in texts for sentence in _whole_sentences(text)]
            texts += Variations(self._usage, random).texts(sentences, _VARIED_SHARE)
        if not texts:
            return 0.0
        random.shuffle(texts)
        strings = StringStore()
        forms, spaced, gold, opens_line, given, stems = zip(*chain.from_iterable(texts))
        batch = self._encode(
            np.array(list(map(strings.add, forms)), dtype=np.uint64),
            strings,
            np.array(spaced, dtype=bool),
            np.logical_or(opens_line, given),
            np.cumsum([0, *map(len, texts)]),
            np.array(stems, dtype=np.uint32),
        )
        with self.model.learning(dropout=drop) as tables:
            return decoder.split(tables, batch, np.array(given, np.int8), np.array(gold, np.int8))

    def _gold_texts(self, examples: list[Example], random: Random) -> Iterator[Words]:
        """Each Doc's words. Docs of one sentence show no boundary, so they are joined."""
        alignment = Alignment(
            [example for example in examples if _has_boundaries(example.reference)]
        )
        layout, starts = _lay_out(alignment.docs), alignment.sentence_starts()
        spaced, line_breaks = _read_gaps(layout)
        gold = np.append(starts[layout.words], np.int8(0))
        gold[np.searchsorted(layout.words, np.flatnonzero(starts == 1))] = 1
        paragraphs = {
            int(first) + token
            for reference, first in zip(alignment.references, alignment.gold_offsets)
            for token in reference.user_data.get(PARAGRAPHS_KEY, ())
            if self._usage and random.random() >= _HIDDEN_PARAGRAPHS
        }
        opens = np.isin(alignment.gold_of[layout.words], list(paragraphs)) | (line_breaks > 1)
        forms = [layout.strings[key] for key in layout.tokens["ORTH"][layout.words].tolist()]
        columns = (spaced, gold, line_breaks > 0, opens & (gold[:-1] == 1))
        words = list(map(Word, forms, *(column.tolist() for column in columns)))
        singles = []
        for first, end in pairwise(layout.offsets.tolist()):
            text = words[first:end]
            if all(word.start == -1 for word in text[1:]):
                singles.append([text[0]._replace(start=1), *text[1:]])
            else:
                yield text
        for group in minibatch(singles, _SENTENCES_PER_TEXT):
            yield [*self._last_sentence, *chain.from_iterable(group)]
            self._last_sentence = group[-1]

    def score(self, examples: Iterable[Example], **options: Any) -> dict[str, Any]:
        """Docs of one sentence each would score 100 with no work, so they are joined first."""
        examples = [example for example in examples if len(example.reference)]
        references = [example.reference for example in examples]
        if len(examples) > 1 and all(
            _has_boundaries(r) and len(sentence_starts(r)) == 1 for r in references
        ):
            examples = [self._joined(group) for group in minibatch(references, _SENTENCES_PER_TEXT)]
        return super().score(examples, **options)

    def _joined(self, sentences: list[Doc]) -> Example:
        words = [token.text for sentence in sentences for token in sentence]
        spaces = [bool(t.whitespace_) or t.i + 1 == len(s) for s in sentences for t in s]
        doc, reference = (Doc(self.vocab, words, spaces) for _ in range(2))
        set_starts(reference, offsets_of(sentences)[:-1].tolist())
        return Example(self(doc), reference)

    def _get_state(self) -> dict[str, Any]:
        return {"usage": self._usage and self._usage.to_dict()}

    def _set_state(self, state: dict[str, Any]) -> None:
        self._usage = Usage(**state["usage"]) if state.get("usage") is not None else None
        self.model.bind(self._columns)


def _has_boundaries(reference: Doc) -> bool:
    flags = reference.to_array([SENT_START, "DEP"]).reshape(-1, 2)
    return bool(flags[1:, 0].any() or flags[:, 1].any())


def _lay_out(docs: Texts) -> Layout:
    return Layout(docs, ["SPACY", "ENT_IOB"], starts=np.zeros(offsets_of(docs)[-1], dtype=bool))


def _words_after_starts(layout: Layout, preset: np.ndarray) -> np.ndarray:
    """The first word of each sentence that is set to start at whitespace."""
    opened = layout.words.searchsorted(np.flatnonzero(layout.tokens["IS_SPACE"] & (preset == 1)))
    return opened[opened < len(layout.words)]


def _read_gaps(layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """For each word: whether whitespace follows it, and how many line breaks come before it."""
    tokens = layout.tokens
    spaced = tokens["SPACY"] != 0
    spaced[layout.sentence_offsets[1:] - 1] = True
    line_breaks = np.zeros(len(layout.words) + 1, dtype=np.int64)
    if layout.has_spaces:
        spaced[:-1] |= tokens["IS_SPACE"][1:] != 0
        spaces = np.flatnonzero(tokens["IS_SPACE"])
        counts = [layout.strings[key].count("\n") for key in tokens["ORTH"][spaces].tolist()]
        np.add.at(line_breaks, np.searchsorted(layout.words, spaces), counts)
    if isinstance(layout.texts, TokenTable):
        line_breaks[layout.texts.line_starts] = 1
    for doc, first, _ in layout.text_ranges():
        if characters := doc.doc.user_data.get(LINE_STARTS_KEY):
            opening = first + np.searchsorted(
                doc.doc.to_array(IDX), np.array(characters, np.uint64)
            )
            line_breaks[np.searchsorted(layout.words, opening)] |= 1
    return spaced[layout.words], line_breaks[:-1]


def _whole_sentences(text: Words) -> list[Words]:
    cuts = [0, *(at for at, word in enumerate(text) if at and word.start == 1), len(text)]
    sentences = (text[first:end] for first, end in pairwise(cuts))
    return [words for words in sentences if all(word.start for word in words[1:])]
