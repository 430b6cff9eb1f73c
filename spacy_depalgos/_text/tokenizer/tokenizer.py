"""spacy_depalgos.Tokenizer.v1: a tokenizer that is learned from a treebank."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..._core import storage
from ..._docs.multiword import SPECIAL_CASES_KEY
from ..._io import links
from ..._io.outputs import atomic_write
from ..._linear.columns import Columns
from ..._linear.learner import LinearModel
from ..letters import read_letters
from ..line_wraps import find_wraps, without
from .clues import Clues
from .decoder import WIDTH, Segmenter
from .gold import GoldText
from .learned import Learned, add_lessons, find_clues, train
from .model import CHARACTERS, SPACES, build_tokenizer_model
from .multiwords import MultiwordEdits
from .patterns import Patterns
from .plain_text import read_plain_text
from .protected import Protected, Segment, forced_gaps
from .tokens import Tokens
from .units import Lexicon
from .words import RunCache, Words

# spaCy loads the source of a config's components into the new pipeline's Vocab, and then drops the
# source's tokenizer. So a tokenizer that is loaded leaves itself in `vocab.cfg`, under this key.
_LOADED_SINCE = "depalgos_loaded_tokenizer"
_HOW_TO_TRAIN = (
    "Pass examples to nlp.initialize(get_examples), or use `spacy train`. To keep a trained "
    "tokenizer, source a component from its pipeline, or set [initialize.before_init] to "
    '@callbacks = "spacy.copy_from_base_model.v1" with `tokenizer` = that pipeline.'
)


@registry.tokenizers("spacy_depalgos.Tokenizer.v1")
def create_tokenizer(
    table_bits: int = 20, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Callable[[Language], "LearnedTokenizer"]:
    build_model = partial(build_tokenizer_model, table_bits, learn_rate, templates)
    build_model()  # so that a bad setting is reported now
    return lambda nlp: LearnedTokenizer(nlp.vocab, build_model)


def _pattern(name: str) -> property:
    return property(
        lambda self: self._patterns.functions.get(name),
        lambda self, function: self._patterns.set(name, function),
    )


def _ignored(name: str) -> property:
    def keep(self: "LearnedTokenizer", value: object) -> None:
        vars(self)[name] = value
        warnings.warn(
            f"The learned tokenizer ignores `{name}`. It obeys add_special_case, token_match and "
            "infix_finditer.",
            stacklevel=2,
        )

    return property(lambda self: vars(self).get(name), keep)


class LearnedTokenizer:
    token_match, infix_finditer = _pattern("token_match"), _pattern("infix_finditer")
    prefix_search, suffix_search = _ignored("prefix_search"), _ignored("suffix_search")
    url_match, rules = _ignored("url_match"), _ignored("rules")

    def __init__(self, vocab: Vocab, build_model: Callable[[], LinearModel]) -> None:
        self.vocab, self._build_model = vocab, build_model
        self._learned: Learned | None = None
        self._protected, self._patterns = Protected(), Patterns()
        self._cache = RunCache()
        self._initializing = False
        vocab.cfg.pop(_LOADED_SINCE, None)  # type: ignore[attr-defined]

    def __call__(self, text: str) -> Doc:
        wraps = find_wraps(text)
        unwrapped = without(text, wraps)
        stretches = self._protected.find(unwrapped)
        tokens = Tokens.of(self._cut_around(unwrapped, stretches), stretches).rewrapped(text, wraps)
        doc = tokens.as_doc(self.vocab, self._learned and self._learned.norms)
        if tokens.multiwords:
            self._announce_norms(bool(wraps))
        return doc

    def _announce_norms(self, has_wraps: bool = False) -> None:
        """Tell the Vocab that a norm may be a true form, so that it outlasts `user_data`."""
        settings: Any = self.vocab.cfg  # type: ignore[attr-defined]
        learned = self._learned
        if learned and SPECIAL_CASES_KEY not in settings and (has_wraps or learned.forms.respells):
            cases = [
                *(learned.norms.cases if learned.norms else ()),
                *self._protected.rules.values(),
            ]
            settings[SPECIAL_CASES_KEY] = {"".join(orth for orth, _ in case) for case in cases}

    def _cut(self, text: str) -> Words:
        """The tokens that the text's Doc would have."""
        return self._cut_around(text, self._protected.find(text))

    def _cut_around(self, text: str, stretches: list[tuple[int, list[Segment]]]) -> Words:
        learned = self._learned or self._untrained()
        tables = learned.model.open()
        forced = forced_gaps(text, stretches, self._patterns)
        cut = learned.cut(tables, str(text), forced, self._cache if self._learned else RunCache())
        if SPACES in tables:
            cut.join(Segmenter(tables, SPACES, learned.phrases))
        elif stretches and any(" " in orth for _, segments in stretches for orth, _ in segments):
            cut.join(None)
        return cut

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        return map(self, texts)

    def add_special_case(self, string: str, substrings: Iterable[Mapping[Any, Any]]) -> None:
        """Always cut `string` into these tokens, each a dict with ORTH and perhaps NORM."""
        self._protected.add(string, substrings)

    def explain(self, text: str) -> list[tuple[str, str]]:
        """Each token that is not whitespace, after what made it, as spaCy's tokenizer names that.
        "TOKEN" stands for all that was learned."""
        reasons = {(start, end): name for name, start, end in self._patterns.find(text)}
        for start, segments in self._protected.find(text):
            is_special = "".join(orth for orth, _ in segments) in self._protected.rules
            for number, (orth, _) in enumerate(segments, 1):
                reason = f"SPECIAL-{number}" if is_special else "URL_MATCH"
                reasons[start, start + len(orth)] = reason
                start += len(orth)
        tokens = (token for token in self(text) if not token.is_space)
        return [(reasons.get((t.idx, t.idx + len(t)), "TOKEN"), t.text) for t in tokens]

    def score(self, examples: Iterable[Example], **options: object) -> dict[str, Any]:
        return Scorer.score_tokenization(examples)

    def _untrained(self) -> Learned:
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
        return Learned(model, Lexicon(), Lexicon(), Lexicon(), MultiwordEdits({}, {}, {}))

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        epochs: int = 16,
        dropout: float = 0.25,
        retrain: bool = False,
        plain_text: str | Path | None = None,
        word_list: str | Path | None = None,
        letters: str | Path | None = None,
        hosts: str | Path | None = None,
    ) -> None:
        """Train on the gold side of the examples. A trained tokenizer stays as it is, unless
        `retrain` is set, so that other components can be added to its pipeline. An untrained
        one becomes a copy of that of the pipeline that components were sourced from.

        `plain_text` is a file or folder, and `word_list` a file or "PACKAGE:FILE". Retraining
        without either keeps the clues that they gave to a script without spaces. Such a script may
        have `letters` that are read as others: a file, or "opencc:t2s". `hosts` is the file of
        verbs that take clitics, which a grammar makes."""
        if self._learned is None and not retrain:
            self._copy_source()
        if self._learned is not None and not retrain:
            return
        if epochs < 1:
            raise ValueError(f"The tokenizer's `epochs` must be at least 1, not {epochs}.")
        self._initializing = True
        try:
            docs = [example.reference for example in get_examples()]
        finally:
            self._initializing = False
        # With no examples, spaCy makes up this one.
        if len(docs) == 1 and docs[0].text == "x y z ":
            raise ValueError(f"The learned tokenizer has no text to learn from. {_HOW_TO_TRAIN}")
        gold, clues = GoldText(docs), self._learned.clues if self._learned else None

        def train_with(clues: Clues | None) -> Learned:
            return train(self._build_model(), gold, self.vocab.lang, epochs, dropout, clues)

        text = read_plain_text(Path(plain_text)) if plain_text else ""
        if text and not gold.is_unspaced:
            add_lessons(gold, text)
            text = ""
        if text or word_list:
            clues = find_clues(text, word_list, train_with)
        self._learned = train_with(clues).reading(read_letters(letters))
        if hosts and (listed := srsly.read_json(hosts)):
            forms = MultiwordEdits(**self._learned.forms.to_dict() | {"hosts": listed})
            self._learned = self._learned._replace(forms=forms)
        self._cache = RunCache()

    def _copy_source(self) -> None:
        source = self.vocab.cfg.get(_LOADED_SINCE)  # type: ignore[attr-defined]
        if source is None or source._learned is None:
            return
        self._learned, self._cache = source._learned, RunCache()
        self._protected = Protected(source._protected.rules | self._protected.rules)
        self._patterns.functions = source._patterns.functions | self._patterns.functions

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        saved: dict[str, Any] = {"component": type(self).__name__, "rules": self._protected.rules}
        if patterns := self._patterns.to_dict():
            saved["patterns"] = patterns
        if self._learned is not None:
            saved.update(self._learned.to_dict())
        return storage.pack(saved)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "LearnedTokenizer":
        storage.load(bytes_data, "the tokenizer from the given bytes", self._restore)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        with atomic_write(path) as file:
            file.write(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "LearnedTokenizer":
        file = links.follow(Path(path))
        storage.load(file.read_bytes(), f"the tokenizer from {file}", self._restore)
        self.vocab.cfg[_LOADED_SINCE] = self  # type: ignore[attr-defined]
        return self

    def _restore(self, saved: dict[str, Any]) -> None:
        if saved["component"] != type(self).__name__:
            raise ValueError(f"it holds a {saved['component']}, not a tokenizer")
        protected, patterns = Protected(saved["rules"]), Patterns(saved["patterns"])
        learned = Learned.from_dict(saved, self._build_model()) if "model" in saved else None
        self._protected, self._patterns = protected, patterns
        self._learned, self._cache = learned, RunCache()
        self._announce_norms()
