"""spacy_depalgos.Tokenizer.v1: a tokenizer that is learned from a treebank."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..._core import storage
from ..._core.multiword import multiword_key
from ..._core.outputs import atomic_write
from ..._core.typography import plain_form
from ..._linear.columns import Columns
from ..._linear.learner import LinearModel
from .decoder import WIDTH, Segmenter
from .gold import GoldText
from .model import CHARACTERS, SPACES, build_tokenizer_model
from .multiwords import MultiwordForms
from .protected import Piece, Protected, forced_gaps
from .units import Lexicon
from .words import RunCache, Words


class _Learned(NamedTuple):
    model: LinearModel
    words: Lexicon  # over characters
    phrases: Lexicon  # over tokens; empty unless words hold spaces
    ambiguous: Lexicon
    forms: MultiwordForms


@registry.tokenizers("spacy_depalgos.Tokenizer.v1")
def create_tokenizer(
    table_bits: int = 20, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Callable[[Language], "LearnedTokenizer"]:
    build_model = partial(build_tokenizer_model, table_bits, learn_rate, templates)
    build_model()  # so that a bad setting is reported now
    return lambda nlp: LearnedTokenizer(nlp.vocab, build_model)


class LearnedTokenizer:
    def __init__(self, vocab: Vocab, build_model: Callable[[], LinearModel]) -> None:
        self.vocab, self._build_model = vocab, build_model
        self._learned: _Learned | None = None
        self._protected = Protected()
        self._cache = RunCache()
        self._initializing = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        # In pickles of 0.2.0 the cache is a dict.
        vars(self).update(state, _cache=RunCache())

    def __call__(self, text: str) -> Doc:
        stretches = self._protected.find(text)
        cut = self._cut_around(text, stretches)
        doc = Doc(self.vocab, words=cut.words, spaces=cut.spaces)
        for character, _, entry in cut.multiwords:
            doc.user_data[multiword_key(character)] = entry
        for start, pieces in stretches:
            for orth, norm in pieces:
                if norm and (span := doc.char_span(start, start + len(orth))):
                    span[0].norm_ = norm
                start += len(orth)
        return doc

    def _cut(self, text: str) -> Words:
        """The tokens that the text's Doc would have."""
        return self._cut_around(text, self._protected.find(text))

    def _cut_around(self, text: str, stretches: list[tuple[int, list[Piece]]]) -> Words:
        learned = self._learned or self._untrained()
        tables = learned.model.open()
        cut = Words(
            str(text),
            forced_gaps(len(text), stretches) if stretches else None,
            Segmenter(tables, CHARACTERS, learned.words),
            learned.ambiguous,
            learned.forms,
            self._cache if self._learned else RunCache(),
        )
        if SPACES in tables:
            cut.join(Segmenter(tables, SPACES, learned.phrases))
        elif any(" " in orth for _, pieces in stretches for orth, _ in pieces):
            cut.join(None)
        return cut

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def add_special_case(self, string: str, substrings: Iterable[Mapping[Any, Any]]) -> None:
        """Always cut `string` into these tokens, each a dict with ORTH and perhaps NORM."""
        self._protected.add(string, substrings)

    def score(self, examples: Iterable[Example], **options: Any) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)

    def _untrained(self) -> _Learned:
        """spaCy's corpus reader tokenizes while it reads the examples for `initialize`."""
        if not self._initializing:
            warnings.warn(
                "The learned tokenizer is untrained, and cuts only at spaces. Train it with "
                "`spacy train` or nlp.initialize(get_examples), or load a trained pipeline.",
                stacklevel=1,
            )
        # With no weights every score is 0, and a tie is no cut.
        model = build_tokenizer_model(8, 1.0, ["l1"])
        model.allocate({CHARACTERS: WIDTH}, Columns())
        return _Learned(model, Lexicon(), Lexicon(), Lexicon(), MultiwordForms({}, {}, {}, {}))

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        epochs: int = 8,
        dropout: float = 0.25,
        retrain: bool = False,
    ) -> None:
        """Train on the gold side of the examples. A trained tokenizer stays as it is, unless
        `retrain` is set, so that other components can be added to its pipeline."""
        if self._learned is not None and not retrain:
            return
        if epochs < 1:
            raise ValueError(f"The tokenizer's `epochs` must be at least 1, not {epochs}.")
        self._initializing = True
        try:
            gold = GoldText([example.reference for example in get_examples()])
        finally:
            self._initializing = False
        self._learned = _train(self._build_model(), gold, epochs, dropout)
        self._cache = RunCache()

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        saved: dict[str, Any] = {"component": type(self).__name__, "rules": self._protected.rules}
        if self._learned is not None:
            model, *lexicons, forms = self._learned
            saved["model"], saved["forms"] = model.to_bytes(), forms.to_dict()
            saved["lexicons"] = [lexicon.to_arrays() for lexicon in lexicons]
        return storage.pack(saved)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "LearnedTokenizer":
        storage.load(bytes_data, "the tokenizer from the given bytes", self._restore)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_write(path) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "LearnedTokenizer":
        storage.load(Path(path).read_bytes(), f"the tokenizer from {path}", self._restore)
        return self

    def _restore(self, saved: dict[str, Any]) -> None:
        if saved["component"] != type(self).__name__:
            raise ValueError(f"it holds a {saved['component']}, not a tokenizer")
        protected, learned = Protected(saved["rules"]), None
        if "model" in saved:
            model = self._build_model()
            model.from_bytes(saved["model"])
            model.bind(Columns())
            words, phrases, ambiguous = (Lexicon(*arrays) for arrays in saved["lexicons"])
            Segmenter(model.open(), CHARACTERS, words)
            learned = _Learned(model, words, phrases, ambiguous, MultiwordForms(**saved["forms"]))
        self._protected, self._learned, self._cache = protected, learned, RunCache()


def _train(model: LinearModel, gold: GoldText, epochs: int, dropout: float) -> _Learned:
    words, phrases, ambiguous = Lexicon(), Lexicon(), Lexicon()
    has_spaces = any(len(parts) > 1 for parts in gold.words)
    for parts in gold.words:
        for part in parts:
            words.add(part)
        if has_spaces:
            phrases.add(parts)
    for text in gold.ambiguous:
        ambiguous.add(text)
    in_context = [plain_form(run.text).lower() in gold.ambiguous for run in gold.runs]
    model.allocate(dict.fromkeys([CHARACTERS, *[SPACES] * has_spaces], WIDTH), Columns())
    for _ in range(epochs):
        with model.learning(CHARACTERS, dropout=dropout) as tables:
            segmenter = Segmenter(tables, CHARACTERS, words)
            for index in np.random.permutation(len(gold.runs)).tolist():
                text, gaps, previous, following = gold.runs[index]
                segmenter.learn_run(text, gaps, previous, following, in_context[index])
        if has_spaces:
            with model.learning(SPACES, dropout=dropout) as tables:
                segmenter = Segmenter(tables, SPACES, phrases)
                for index in np.random.permutation(len(gold.lines)).tolist():
                    segmenter.learn_tokens(*gold.lines[index])
    return _Learned(model, words, phrases, ambiguous, MultiwordForms.count(gold.tokens))
