"""depalgos_senter: a linear sentence splitter that needs no tags."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from operator import attrgetter
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from spacy.attrs import SENT_START
from spacy.language import Language
from spacy.strings import StringStore
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ..._core.component import Component
from ..._docs.alignment import Alignment
from ..._docs.arrays import Batch
from ..._docs.attributes import offsets_of, write_attributes
from ..._docs.conventions import GUESSED_START_NOTE, PARAGRAPHS_KEY
from ..._docs.layout import Texts
from ..._docs.notes import note_key
from ..._docs.sentences import has_boundaries, sentence_starts, set_starts
from ..._docs.token_table import TokenTable
from ..._linear.columns import Columns
from ..._spacy.commands import enabled_after
from ..word_counts import read_whole_words
from . import cues, decoder
from .citations import find_citations
from .gaps import Gaps, lay_out, preset_starts, read_gaps, words_after_starts
from .paragraphs import Text, marked, views
from .surroundings import fill_surroundings
from .usage import STEM_FACT, Usage
from .variation import Variations, Word, Words

_COLUMNS, _PLAIN_COLUMNS = Columns(), Columns(plain=True)
_SENTENCES_PER_TEXT = 10
_VARIED_SHARE = 0.5
_CARELESS_SHARE = 0.15


class Senter(Component):
    """Decides the tokens whose `is_sent_start` is None."""

    _usage: Usage | None = None  # Models of format 1 have none, and read only words.
    _tightens_quotes = False  # Models before format 4 do not.
    _plain_text: Path | None = None
    _last_sentence: Sequence[Word] = ()

    @property
    def labels(self) -> tuple[str, ...]:
        return ("I", "S")

    def _set_usage(self, usage: Usage | None, tightens_quotes: bool) -> None:
        self._usage, self._tightens_quotes = usage, tightens_quotes
        # Models of format 2 lack them, and the rules for citations and paragraphs with them.
        self._has_statistics = usage is not None and usage.statistics is not None
        self._columns = _PLAIN_COLUMNS if usage else _COLUMNS
        self._width = self._columns.count + self.model.tables["start"].context.extra_columns

    def _encode(self, gaps: Gaps, strings: Any, unmarked: np.ndarray | None = None) -> Batch:
        """Each text is one "sentence" of the batch."""
        gaps = gaps.with_facing_quotes() if self._tightens_quotes else gaps
        gaps = gaps.without_script_spaces(strings)
        batch = gaps.spell(strings, self._width, self._columns.plain)
        if gaps.facts is not None:
            cues.fill_cues(batch, gaps.facts, gaps.spaced, gaps.opens_line)
            if self._has_statistics:
                fill_surroundings(batch, gaps.facts, gaps.spaced, gaps.opens_line, unmarked)
        return batch

    def _decide(self, gaps: Gaps, strings: Any, flags: np.ndarray) -> None:
        """Set each 0 in `flags`. The model does not see citation marks."""
        cited = None
        if self._has_statistics:
            cited = find_citations(gaps.facts, gaps.spaced, gaps.opens_line, flags)
        if cited is None:
            decoder.split(self.model.open(), self._encode(gaps, strings), flags)
            return
        shown = flags[~cited]
        decoder.split(self.model.open(), self._encode(gaps.without(cited), strings), shown)
        flags[cited], flags[~cited] = -1, shown

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray | None]:
        """For each Doc, 1 or -1 for each token; None if it has nothing to decide."""
        self._require_ready()
        docs = list(docs)
        open_docs = list(filter(_has_open_gaps, docs))
        if not open_docs:
            return [None] * len(docs)
        starts, found, end = self._split(open_docs), {}, 0
        for doc in open_docs:
            found[id(doc)] = starts[end : (end := end + len(doc))]
        return list(map(found.get, map(id, docs)))

    def _split(self, docs: Texts) -> np.ndarray:
        layout = lay_out(docs)
        words, (spaced, line_breaks) = layout.words, read_gaps(layout)
        if not self.settings.blank_line_ends_sentence:
            line_breaks = line_breaks.clip(max=1)
        preset, keys = preset_starts(layout), layout.word_column("ORTH")
        facts = self._usage.facts(keys, layout.strings) if self._usage else None
        gaps = Gaps(keys, facts, spaced, line_breaks.astype(bool), layout.offsets)
        if not (layout.has_spaces or gaps.has_lines):
            self._decide(gaps, layout.strings, preset)
            return preset
        flags = preset[words]
        flags[(line_breaks > 1) & (flags == 0)] = 1
        # A sentence that starts at whitespace has its start already.
        opened = words_after_starts(layout, preset)
        flags[opened[flags[opened] == 0]] = 1
        if self._has_statistics:
            # A paragraph reads the same whether or not it has a Doc to itself.
            gaps = gaps.cut_before(np.flatnonzero((line_breaks > 1) & (flags == 1)))
        self._decide(gaps, layout.strings, flags)
        flags[opened] = -1
        starts = np.full(layout.n_tokens, -1, dtype=np.int8)
        starts[words] = flags
        return np.where(preset != 0, preset, starts)

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray | None]) -> None:
        defers = self._is_outranked()
        for doc, starts in zip(docs, predictions):
            if starts is not None and defers:
                characters = doc.to_array("IDX")[starts == 1].tolist()
                doc.user_data.update({note_key(GUESSED_START_NOTE, at): True for at in characters})
            elif starts is not None:
                write_attributes(doc, ["SENT_START"], starts)

    def _is_outranked(self) -> bool:
        """Whether another component sets boundaries between this one and the parser. spaCy's
        decide only the tokens that are still open, so the guesses must then wait in notes."""
        for name in enabled_after(self._nlp, self):
            assigns = self._nlp.get_pipe_meta(name).assigns
            if "token.is_sent_start" in assigns or "doc.sents" in assigns:
                return "token.head" not in assigns
        return False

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
        if not any(has_boundaries(example.reference) for example in examples):
            raise ValueError(
                f"The sentence splitter '{self.name}' found no gold sentence boundaries. Pass "
                "examples that have them to nlp.initialize(get_examples)."
            )
        chunks = read_whole_words(self._plain_text) if self._plain_text else ()
        references = [example.reference for example in examples]
        texts = chain((doc.text for doc in references), chunks)
        self._set_usage(Usage.count(texts, references), tightens_quotes=True)
        self._last_sentence = ()
        self.model.allocate({"start": 1}, self._columns)

    def _update(self, examples: list[Example], drop: float) -> float:
        random = Random(int(np.random.randint(1 << 31)))
        texts = self._training_texts(examples, random)
        if not texts:
            return 0.0
        random.shuffle(texts)
        batch, gold = self._encode_gold(texts)
        # The templates overlap so much that each must get past the dropout twice.
        with self.model.learning(dropout=1 - (1 - drop) ** 2) as tables:
            return decoder.split(tables, batch, np.zeros_like(gold), gold)

    def _encode_gold(self, texts: list[Text]) -> tuple[Batch, np.ndarray]:
        words = [word for text in texts for word in text.words]

        def column(name: str, dtype: type) -> np.ndarray:
            return np.fromiter(map(attrgetter(name), words), dtype, len(words))

        strings = StringStore()
        keys = np.array([strings.add(word.form) for word in words], dtype=np.uint64)
        facts = self._usage.facts(keys, strings) if self._usage else None
        if facts is not None:
            stems = column("stem", np.uint32)
            np.copyto(facts[:, STEM_FACT], stems, where=stems != 0)
        offsets = np.cumsum([0, *(len(text.words) for text in texts)])
        gaps = Gaps(keys, facts, column("spaced", bool), column("opens_line", bool), offsets)
        unmarked = np.array([text.unmarked for text in texts])
        return self._encode(gaps, strings, unmarked), column("start", np.int8)

    def _training_texts(self, examples: list[Example], random: Random) -> list[Text]:
        gold = list(self._gold_texts(examples))
        if not self._usage:
            return [text for words in gold for text in marked(words)]
        variations = Variations(self._usage, random)
        texts = list(views(map(variations.retokenized, gold), random))
        sentences = [sentence for words in gold for sentence in _whole_sentences(words)]
        for words in variations.texts(sentences, _VARIED_SHARE):
            texts += marked(words)
        careless = variations.careless(sentences, _CARELESS_SHARE)
        return texts + [Text(words, unmarked=True) for words in careless]

    def _gold_texts(self, examples: list[Example]) -> Iterator[Words]:
        """Each Doc's words. Docs of one sentence show no boundary, so they are joined."""
        alignment = Alignment(
            [example for example in examples if has_boundaries(example.reference)]
        )
        layout, starts = lay_out(alignment.docs), alignment.sentence_starts()
        spaced, line_breaks = read_gaps(layout)
        gold = np.append(starts[layout.words], np.int8(0))
        gold[np.searchsorted(layout.words, np.flatnonzero(starts == 1))] = 1
        paragraphs = {
            int(first) + token
            for reference, first in zip(alignment.references, alignment.gold_offsets)
            for token in reference.user_data.get(PARAGRAPHS_KEY, ())
        }
        opens = np.isin(alignment.gold_of[layout.words], list(paragraphs)) | (line_breaks > 1)
        forms = [layout.strings[key] for key in layout.word_column("ORTH").tolist()]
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
            has_boundaries(r) and len(sentence_starts(r)) == 1 for r in references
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
        usage = self._usage and self._usage.to_dict()
        return {"usage": usage, "tightens_quotes": self._tightens_quotes}

    def _set_state(self, state: dict[str, Any]) -> None:
        usage = None if state["usage"] is None else Usage.from_dict(state["usage"])
        self._set_usage(usage, bool(state["tightens_quotes"]))
        self.model.bind(self._columns)


def _has_open_gaps(doc: Doc) -> bool:
    """The last token usually tells, and spares reading them all."""
    return bool(len(doc)) and (doc[-1].is_sent_start is None or not doc.to_array(SENT_START).all())


def _whole_sentences(text: Words) -> list[Words]:
    cuts = [0, *(at for at, word in enumerate(text) if at and word.start == 1), len(text)]
    sentences = (text[first:end] for first, end in pairwise(cuts))
    return [words for words in sentences if all(word.start for word in words[1:])]
