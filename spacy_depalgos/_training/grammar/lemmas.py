"""Mends those of a treebank's lemmas that a tool made up, and that nobody corrected."""

from collections import defaultdict
from collections.abc import Iterable

from spacy.tokens import Doc, Token

from .dictionaries import Reading
from .grammar import Grammar

_VERBS, _OTHERS, _NAMES = ("VERB", "AUX"), ("NOUN", "ADJ"), ("PROPN", "X")


class LemmaMender:
    def __init__(self, grammar: Grammar, readings: Iterable[Reading]) -> None:
        self._keeps_capitals = grammar.names_keep_capitals
        self._readings = defaultdict[str, list[Reading]](list)
        for reading in readings:
            self._readings[reading.form.lower()].append(reading)

    def __call__(self, doc: Doc) -> Doc:
        for token in doc:
            if token.pos_ in _NAMES and self._keeps_capitals:
                token.lemma_ = token.text if token.lemma_ == token.text.lower() else token.lemma_
            elif token.pos_ in (*_VERBS, *_OTHERS) and token.lemma_.isalpha():
                token.lemma_ = self._listed(token)
        return doc

    def _listed(self, token: Token) -> str:
        """Return its own lemma if that is a word, or if the lexicon has no other."""
        own, is_verb = token.lemma_, token.pos_ in _VERBS
        readings = (
            () if own.lower() in self._readings else self._readings.get(token.text.lower(), ())
        )
        lemmas = (r.lemma for r in readings if (r.pos == "VERB") == is_verb)
        return next((word for word in lemmas if word.islower() == own.islower()), own)
