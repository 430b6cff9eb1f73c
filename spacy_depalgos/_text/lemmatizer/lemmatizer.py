"""depalgos_lemmatizer: lemmas from form and tags, or from the form alone."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import LEMMA
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..._core.component import Component
from ..._core.layout import Texts, offsets_of, read_words, strings_of, write_attributes
from ..._core.token_table import TokenTable
from ..._core.typography import plain_form
from ..._linear.columns import Columns
from ..._linear.tables import Tables
from .decoder import LemmaCache, text_key
from .lexicon import Entry, Lexicon

_READ = ("ORTH", "TAG", "POS", "MORPH")
# How often training hides a word's tags, so that the model also works without a tagger.
_UNTAGGED_SHARE = 0.2

Seen = Counter[tuple[Entry, str]]


class Lemmatizer(Component):
    @cached_property
    def _keys_of_tags(self) -> dict[tuple[int, ...], tuple[int, int]]:
        return {}

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        seen, typographic = _read_gold(examples)
        if not seen:
            raise ValueError(
                f"The lemmatizer '{self.name}' found no gold lemmas. Pass examples that have them "
                "to nlp.initialize(get_examples), or set `paths.train` to such a treebank."
            )
        self._lexicon, self._cache = Lexicon.count(seen), LemmaCache()
        # Some treebanks give a curly quote itself as its lemma, and others a straight one.
        self._keeps_typography = typographic[True] > typographic[False]
        self.model.allocate({"rule": 1}, Columns())

    def _update(self, examples: list[Example], drop: float) -> float:
        seen, _ = _read_gold(examples)
        lexicon, errors = self._lexicon, 0
        news = {item: count for item, count in seen.items() if lexicon.look_up(item[0]) != item[1]}
        if self._adapting and news:
            # One word with two lemmas is settled by all its counts here, not by the odd one out.
            entries = {entry for entry, _ in news}
            lexicon.add(
                Counter({k: n for k, n in seen.items() if k[0] in entries}), only_new_forms=True
            )
        # Unknown words are rare words, so each type counts once.
        items, hidden = list(seen), np.random.random(len(seen)) < _UNTAGGED_SHARE
        with self.model.learning(dropout=drop) as tables:
            for index in np.random.permutation(len(items)).tolist():
                entry, lemma = items[index]
                entry = Entry(entry.form, 0, 0) if hidden[index] else entry
                errors += self._by_rule(tables, entry, lemma) != lemma
        self._cache = LemmaCache()
        return errors

    def _by_rule(self, tables: Tables, entry: Entry, gold: str | None = None) -> str:
        lexicon = self._lexicon
        index = lexicon.chooser.choose(tables, *entry, gold)
        return entry.form if index < 0 else lexicon.rules[lexicon.general[index]].apply(entry.form)

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray]:
        """For each Doc, the key of each token's lemma."""
        self._require_ready()
        docs = list(docs)
        rows, bounds = _read_rows(docs), pairwise(offsets_of(docs).tolist())
        if len({id(doc.vocab) for doc in docs}) == 1:
            lemmas = self._look_up(rows, docs[0].vocab.strings)
            return [lemmas[start:end] for start, end in bounds]
        return [
            self._look_up(rows[start:end], doc.vocab.strings)
            for doc, (start, end) in zip(docs, bounds)
        ]

    def _look_up(self, rows: np.ndarray, strings: Any) -> np.ndarray:
        lemmatize = partial(self._lemmatize, self.model.open(), strings)
        return self._cache.look_up(rows, strings, lemmatize)

    def _lemmatize(self, tables: Tables, strings: Any, orth: int, *tags: int) -> str | None:
        form = strings[orth]
        if form.isspace():
            return None
        if tags not in self._keys_of_tags:
            self._keys_of_tags[tags] = _tag_keys(*map(strings.__getitem__, tags))
        entry = Entry(plain_form(form), *self._keys_of_tags[tags])
        lemma = self._lexicon.look_up(entry) or self._by_rule(tables, entry)
        return None if lemma == (entry.form if self._keeps_typography else form) else lemma

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray]) -> None:
        for doc, lemmas in zip(docs, predictions):
            if not self.settings.overwrite and np.count_nonzero(given := doc.to_array(LEMMA)):
                lemmas = np.where(given != 0, given, lemmas)
            write_attributes(doc, ["LEMMA"], lemmas)

    @property
    def _fills_tables(self) -> bool:
        return self._ready

    def _fill_table(self, table: TokenTable) -> None:
        lemmas = self._look_up(_read_rows(table), table.strings)
        table.write("LEMMA", lemmas, self.settings.overwrite)

    def _get_state(self) -> dict[str, Any]:
        return {"lexicon": self._lexicon.to_dict(), "keeps_typography": self._keeps_typography}

    def _set_state(self, state: dict[str, Any]) -> None:
        self._lexicon, self._cache = Lexicon(**state["lexicon"]), LemmaCache()
        self._keeps_typography = bool(state["keeps_typography"])
        self.model.bind(Columns())


def _read_rows(texts: Texts) -> np.ndarray:
    return np.array([*read_words(texts, _READ)[0].values()]).T.copy()


@lru_cache(maxsize=10_000)
def _tag_keys(xpos: str, pos: str, morph: str) -> tuple[int, int]:
    """The keys of the coarse tag and of the whole one, as the tagger would write them."""
    if not (xpos or pos):
        return 0, 0
    return text_key(pos or xpos, 2), text_key(f"{xpos or pos} {pos} {morph.strip('_')}", 3)


def _read_gold(examples: list[Example]) -> tuple[Seen, Counter[bool]]:
    """Each gold word with its lemma; and how often a lemma keeps its word's typography."""
    references = [example.reference for example in examples]
    values, _ = read_words(references, (*_READ, "LEMMA"))
    strings, seen, typographic = strings_of(references), Seen(), Counter[bool]()
    for row, count in Counter(zip(*(column.tolist() for column in values.values()))).items():
        form, *tags, lemma = (strings[key] for key in row)
        if lemma and not form.isspace():
            seen[Entry(plain_form(form), *_tag_keys(*tags)), plain_form(lemma)] += count
            if not form.isascii() and plain_form(form) != form:
                typographic[lemma == form] += count
    return seen, typographic
