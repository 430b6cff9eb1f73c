"""depalgos_lemmatizer: lemmas from form, tags and neighbours, or from the form alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from spacy.attrs import LEMMA
from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.training import Example

from ..._core.component import Component
from ..._docs.attributes import offsets_of, write_attributes
from ..._docs.token_table import TokenTable
from ..._docs.typography import composed, plain_form, plain_reader
from ..._linear.columns import Columns
from ..letters import Letters, read_letters
from .ambiguity import Ambiguity
from .endings import Endings
from .finder import LemmaFinder
from .gold import Entry, Gold, Seen
from .lexicon import Lexicon
from .lexicon_files import Listed, read_lexicon
from .spelling import (
    Spelling,
    final_consonants,
    keeps_typography,
    splits_syllables,
)
from .tokens import LemmaCache, Neighbours, read_rows
from .vocabulary import common_words

# How often training hides a word's tags, so that the model also works without a tagger; and how
# often it gives the tags of a word that looks alike, as a tagger does when it errs.
_UNTAGGED_SHARE, _MISTAGGED_SHARE = 0.15, 0.15
_NEIGHBOURS = 50  # tokens on either side, which is more than any choice of a lemma reads


class Lemmatizer(Component):
    _sources: tuple[Any, Any, Any] = (None, None, None)
    _ambiguity: Ambiguity | None

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        lexicon: str | Path | None = None,
        plain_text: str | Path | None = None,
        letters: str | Path | None = None,
    ) -> None:
        """`lexicon` is a file or folder of forms and lemmas, "wordnet" or "lookups:LANG".
        `plain_text` is a file or folder that shows which strings are words. `letters` is a file of
        those that are read as others."""
        self._sources = lexicon, plain_text, letters
        super().initialize(get_examples, nlp=nlp)

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        lexicon, plain_text, letters = self._sources
        docs = [example.reference for example in examples]
        if not (gold := Gold(docs)).seen:
            raise ValueError(
                f"The lemmatizer '{self.name}' found no gold lemmas. Pass examples that have them "
                "to nlp.initialize(get_examples), or set `paths.train` to such a treebank."
            )
        self._set_letters(read_letters(letters), splits_syllables(gold))
        read = self._read
        gold = gold if read is plain_form else Gold(docs, read)
        listed = read_lexicon(lexicon) if lexicon else ()
        templates = self.model.tables["rule"].attrs["templates"]
        counts = common_words(Path(plain_text), read) if plain_text else {}
        self._lexicon = Lexicon.start(
            (Listed(read(form), read(lemma), pos) for form, lemma, pos in listed),
            counts,
            backs_off=not any("seen" in template.split() for template in templates),
        )
        self._lexicon.add(gold.seen)
        self._lexicon.add_odd(gold.odd)
        self._lexicon.find_base_tags(gold.seen)
        self._keeps_typography = keeps_typography(gold)
        self._spelling, self._ambiguity = Spelling.learn(gold, self._lexicon), Ambiguity.count(gold)
        self._endings = Endings.count(gold.seen, counts)
        self._start_finding()
        self.model.allocate({"rule": 1}, Columns())

    def _set_letters(self, letters: Letters, splits_syllables: bool) -> None:
        self._letters = letters
        self._read = plain_reader(letters | final_consonants() if splits_syllables else letters)

    def _start_finding(self) -> None:
        parts = self._lexicon, self._ambiguity, self._spelling, self._endings
        self._finder = LemmaFinder(*parts, self._read, self._letters, self._keeps_typography)
        self._cache = LemmaCache()

    def _update(self, examples: list[Example], drop: float) -> float:
        gold = Gold([example.reference for example in examples], self._read)
        lexicon, errors = self._lexicon, 0
        if self._adapting:
            # One word with two lemmas is settled by all its counts here, not by the odd one out.
            entries = {entry for entry, lemma in gold.seen if lexicon.look_up(*entry) != lemma}
            if news := Seen({item: n for item, n in gold.seen.items() if item[0] in entries}):
                lexicon.add(news, only_new_forms=True)
            lexicon.add_odd(gold.odd)
        with self.model.learning(dropout=drop) as tables:
            for entry, opening, lemma, pos in _lessons(gold):
                errors += lexicon.choose(tables, *entry, opening, lemma, pos) != lemma
        if self._ambiguity:
            self._ambiguity.learn(gold, lexicon, drop)
        self._cache = LemmaCache()
        return errors

    def predict(self, docs: Iterable[Doc]) -> list[np.ndarray]:
        """For each Doc, the key of each token's lemma."""
        self._require_ready()
        docs = list(docs)
        if len(docs) == 1:
            return [self._look_up(read_rows(docs), docs[0].vocab.strings)]
        rows, bounds = read_rows(docs), pairwise(offsets_of(docs).tolist())
        if len({id(doc.vocab) for doc in docs}) == 1:
            lemmas = self._look_up(rows, docs[0].vocab.strings)
            return [lemmas[start:end] for start, end in bounds]
        return [
            self._look_up(rows[start:end], doc.vocab.strings)
            for doc, (start, end) in zip(docs, bounds)
        ]

    def lemmatize(self, token: Token) -> list[str]:
        """Return the token's lemma in a list, as spaCy's lemmatizer does. The Doc is unchanged."""
        self._require_ready()
        first, strings = max(token.i - _NEIGHBOURS, 0), token.vocab.strings
        rows = read_rows([token.doc[first : token.i + _NEIGHBOURS + 1]])
        return [strings[int(self._look_up(rows, strings)[token.i - first])]]

    def _look_up(self, rows: np.ndarray, strings: Any) -> np.ndarray:
        lemmatize = partial(self._finder, self.model.open(), strings)
        lemmas, spaces, doubts = self._cache.look_up(rows, strings, lemmatize)
        if doubts and self._ambiguity:
            for token, lemma in self._ambiguity.settle(Neighbours(rows, lemmas, spaces), doubts):
                lemmas[token] = strings.add(composed(lemma))
        return lemmas

    def set_annotations(self, docs: Iterable[Doc], predictions: list[np.ndarray]) -> None:
        for doc, lemmas in zip(docs, predictions):
            if not self.settings.overwrite and doc.has_annotation("LEMMA"):
                given = doc.to_array(LEMMA)
                lemmas = np.where(given != 0, given, lemmas)
            write_attributes(doc, ["LEMMA"], lemmas)

    @property
    def _fills_tables(self) -> bool:
        return self._ready

    def _fill_table(self, table: TokenTable) -> None:
        lemmas = self._look_up(read_rows(table), table.strings)
        table.write("LEMMA", lemmas, self.settings.overwrite)

    def _get_state(self) -> dict[str, Any]:
        return {
            "lexicon": self._lexicon.to_dict(),
            "keeps_typography": self._keeps_typography,
            "spelling": self._spelling._asdict(),
            "ambiguity": self._ambiguity and self._ambiguity.to_dict(),
            "endings": self._endings.to_list(),
            "letters": self._letters,
        }

    def _set_state(self, state: dict[str, Any]) -> None:
        self._lexicon = Lexicon(**state["lexicon"])
        self._keeps_typography = bool(state["keeps_typography"])
        spelling = Spelling(**state["spelling"])
        self._spelling = spelling._replace(
            kept_marks=[*spelling.kept_marks], as_listed=[*spelling.as_listed]
        )
        self._ambiguity = Ambiguity(**state["ambiguity"]) if state["ambiguity"] else None
        self._endings = Endings(state["endings"])
        self._set_letters(dict(state["letters"]), spelling.splits_syllables)
        self._start_finding()
        self.model.bind(Columns())


def _lessons(gold: Gold) -> Iterator[tuple[Entry, bool, str, int]]:
    """In random order: a word as the model is to see it, whether it opens a sentence, its lemma
    and its true POS. Unknown words are rare words, so each type counts once."""
    items = list(gold.seen)
    alike: dict[tuple[bool, str], list[Entry]] = defaultdict(list)
    for entry, _ in items:
        alike[entry.form.islower(), entry.form[-1:]].append(entry)
    chances = np.random.random((len(items), 3)).tolist()
    for index in np.random.permutation(len(items)).tolist():
        (entry, lemma), (kind, other, place) = items[index], chances[index]
        form, pos, tag = entry
        opening = place * gold.seen[entry, lemma] < gold.opening[entry, lemma]
        # Inside a sentence, a capital and the tag of a name are to be believed.
        is_lowered = form[:1].isupper() and lemma[:1].islower() and not opening
        if kind < _UNTAGGED_SHARE:
            pos = tag = 0
        elif kind < _UNTAGGED_SHARE + _MISTAGGED_SHARE and not is_lowered:
            others = alike[form.islower(), form[-1:]]
            _, pos, tag = others[int(other * len(others))]
        yield Entry(form, pos, tag), opening, lemma, entry.pos
