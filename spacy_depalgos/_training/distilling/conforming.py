"""Brings a teacher's labels into line with the student's treebank and lexicon."""

from collections.abc import Iterable
from functools import cache

from ...treebank.sentence import EMPTY, Row
from ..data.annotated import UNKNOWN_FEATURES, Annotated
from ..grammar.verb_features import VerbFeatures, format_features, parse_features


class Conformer:
    """A shared teacher knows the labels of all its treebanks. A set of features that is new to this
    one stays if the treebank has each of its values, and those same features on some word."""

    def __init__(self, treebank: Iterable[Annotated], verbs: VerbFeatures | None) -> None:
        words = [word for item in treebank for word in item.sentence.words]
        self._verbs, self._labels = verbs, {word.deprel for word in words}
        self._tags = {(word.upos, word.xpos, word.feats) for word in words}
        features = [(upos, parse_features(feats)) for upos, _, feats in self._tags]
        self._kinds_of_verb = {_kind_of_verb(*tag) for tag in self._tags}
        self._names = {(upos, name) for upos, some in features for name in some}
        self._patterns = {(upos, *some) for upos, some in features}
        self._values = {pair for _, some in features for pair in some.items()}
        self._parts = {upos for upos, _ in features}
        self._conformed = cache(self._conform_features)

    def __call__(self, item: Annotated) -> Annotated:
        words = item.sentence.words
        rows = [self._conform(words, at) for at in range(len(words))]
        return item._replace(sentence=item.sentence.with_words(rows))

    def _conform(self, words: list[Row], at: int) -> Row:
        word = words[at]
        upos, mended = word.upos, self._verbs and self._verbs.mend(words, at)
        feats = mended or self._conformed(upos, word.feats)
        if upos not in self._parts:
            upos, feats = EMPTY, UNKNOWN_FEATURES
        is_known = (upos, word.xpos, feats) in self._tags
        is_alike = mended and _kind_of_verb(upos, word.xpos, feats) in self._kinds_of_verb
        xpos = word.xpos if is_known or is_alike else EMPTY
        options = (word.deprel, word.deprel.partition(":")[0])
        label = next(filter(self._labels.__contains__, options), EMPTY)
        return word._replace(upos=upos, xpos=xpos, feats=feats, deprel=label)

    def _conform_features(self, upos: str, feats: str) -> str:
        kept = {k: v for k, v in parse_features(feats).items() if (upos, k) in self._names}
        is_possible = (upos, *kept) in self._patterns and kept.items() <= self._values
        return format_features(kept) if is_possible else UNKNOWN_FEATURES


def _kind_of_verb(upos: str, xpos: str, feats: str) -> tuple[str, str, bool, bool]:
    """An XPOS that suits one person suits the others."""
    return upos, xpos, "VerbForm=Fin" in feats, "Mood=Imp" in feats
