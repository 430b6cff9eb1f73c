"""Scores of a system's sentences against gold ones: overall, and word by word."""

import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property
from operator import attrgetter

import numpy as np
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS

from .._core.memo import Memo
from .._docs.conventions import ROOT
from ..treebank.sentence import EMPTY, Row, Sentence
from .word_matching import NO_HEAD, ROOT_HEAD, UNMATCHED, Extent, Words, align

# The classes of relations and the features that the CoNLL 2018 metrics are defined over.
_CONTENT_RELATIONS = frozenset(
    """acl advcl advmod amod appos ccomp compound conj csubj dep discourse dislocated expl fixed
    flat goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum root vocative
    xcomp""".split()  # noqa: SIM905
)
_FUNCTION_RELATIONS = frozenset(["aux", "case", "cc", "clf", "cop", "det", "mark"])
_UNIVERSAL_FEATURES = frozenset(
    """Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood NumType Number Person
    Polarity Polite Poss PronType Reflex Tense VerbForm Voice""".split()  # noqa: SIM905
)

# A column that fewer of the words fill holds slips, and no annotation.
STRAY_SHARE = 0.01


class Evaluation:
    """One system against the gold data. Both must spell the same text, however it is divided.

    The arrays have one entry for each gold word, so those of two systems can be compared.
    Relations are compared without their subtypes. Words without a gold head are not scored.
    """

    def __init__(self, gold: Iterable[Sentence], system: Iterable[Sentence]) -> None:
        self.gold, self.system = Words(gold), Words(system)
        self._heads = np.array(self.gold.heads, dtype=np.int64)
        self.scored = self._heads != NO_HEAD
        if not self.scored.any():
            name = self.gold.sentences[0].file if self.gold.sentences else "the gold data"
            raise ValueError(f"{name} has no heads to score against")
        self.matches = np.array(align(self.gold, self.system), dtype=np.int64)
        self._matched = self.matches != UNMATCHED
        self.gold_of = np.full(len(self.system), UNMATCHED)
        self.gold_of[self.matches[self._matched]] = np.flatnonzero(self._matched)

        heads = np.array(self.system.heads, dtype=np.int64)
        heads[heads >= 0] = self.gold_of[heads[heads >= 0]]
        self._given_heads = np.where(self._matched, heads[self.matches.clip(0)], UNMATCHED)
        self.attached = self.scored & (self._given_heads == self._heads)
        """Whether the word has the right head."""
        self.labelled = self.attached & self._agrees("deprel", _relation)
        """Whether the word has the right head and the right relation."""

    @cached_property
    def is_punctuation(self) -> np.ndarray:
        """By the gold UPOS, or by the word's characters where there is none."""
        return np.array([_is_punctuation(word) for word in self.gold.rows])

    @property
    def is_root(self) -> np.ndarray:
        return self._heads == ROOT_HEAD

    @cached_property
    def is_crossing(self) -> np.ndarray:
        """Whether the gold arc is non-projective: it spans a word that its head does not govern."""
        return np.array([flag for s in self.gold.sentences for flag in crossing_arcs(s.heads)])

    @property
    def children(self) -> np.ndarray:
        """The number of the word's gold dependents."""
        return np.bincount(self._heads[self._heads >= 0], minlength=len(self.gold))

    @property
    def has_right_children(self) -> np.ndarray:
        """Whether the system gave the word all its gold dependents and no others."""
        found = np.bincount(self._heads[self.attached & ~self.is_root], minlength=len(self.gold))
        heads = np.array(self.system.heads)[self._system_scored]
        given = np.bincount(heads[heads >= 0], minlength=len(self.system))[self.matches.clip(0)]
        return self._matched & (found == self.children) & (found == given)

    @property
    def arc_length(self) -> np.ndarray:
        """The distance to the gold head; 0 for a root."""
        return np.where(self._heads >= 0, abs(self._heads - np.arange(len(self.gold))), 0)

    @property
    def sentence_length(self) -> np.ndarray:
        lengths = np.diff([*self.gold.first_words, len(self.gold)])
        return np.repeat(lengths, lengths)

    def differs_from(self, other: "Evaluation") -> np.ndarray:
        """Whether another system gave the word another head or relation."""
        other_relation = self._given_relations() != other._given_relations()
        return (self._given_heads != other._given_heads) | other_relation

    def per_sentence(self, flags: np.ndarray) -> np.ndarray:
        """How many of the words that `flags` marks each gold sentence has."""
        return np.add.reduceat(flags.astype(np.int64), self.gold.first_words)

    def accuracy_by(
        self, groups: np.ndarray, correct: np.ndarray | None = None
    ) -> dict[int, tuple[float, int]]:
        """For each value of `groups`, the percentage of its words that are right, and their number.

        `correct` defaults to `attached`.
        """
        correct = self.attached if correct is None else correct
        totals = np.bincount(groups[self.scored])
        right = np.bincount(groups[self.scored & correct], minlength=len(totals))
        return {
            group: (100 * int(right[group]) / total, total)
            for group, total in enumerate(totals.tolist())
            if total
        }

    def scores(self) -> dict[str, float | None]:
        """All metrics in percent; None for one that has nothing to measure in this gold data."""
        return {**self._attachment_scores(), **self._shared_task_scores()}

    def _attachment_scores(self) -> dict[str, float | None]:
        words = self.scored & ~self.is_punctuation
        system_words = self._system_scored & np.where(
            self.gold_of == UNMATCHED,
            [not _is_punctuation(word) for word in self.system.rows],
            words[self.gold_of.clip(0)],
        )
        sentences = self.per_sentence(self.scored) > 0

        def whole_sentences(correct: np.ndarray, counted: np.ndarray) -> float | None:
            return _percent(self.per_sentence(counted & ~correct) == 0, sentences)

        return {
            "uas": _f1(self.attached, self.scored, self._system_scored),
            "las": _f1(self.labelled, self.scored, self._system_scored),
            "uas_no_punct": _f1(self.attached, words, system_words),
            "las_no_punct": _f1(self.labelled, words, system_words),
            "whole_sentence": whole_sentences(self.attached, self.scored),
            "whole_sentence_no_punct": whole_sentences(self.attached, words),
            "whole_sentence_labelled": whole_sentences(self.labelled, self.scored),
            "root": _percent(self.attached, self.is_root),
            "crossing": _percent(self.attached, self.is_crossing),
        }

    def _shared_task_scores(self) -> dict[str, float | None]:
        every = np.full(len(self.gold), True), np.full(len(self.system), True)
        content = (
            self.scored & _has_relation(self.gold, _CONTENT_RELATIONS),
            self._system_scored & _has_relation(self.system, _CONTENT_RELATIONS),
        )
        upos, xpos = self._agrees("upos"), self._agrees("xpos")
        features = self._agrees("feats", _universal_features)
        lemmas = self._agrees("lemma")
        lemmas |= self._matched & (_column(self.gold, "lemma") == EMPTY)
        morphology = upos & features
        full = self.labelled & morphology & self._has_right_function_words(morphology)
        has_upos, has_xpos, has_lemmas = map(self._is_filled, ("upos", "xpos", "lemma"))
        has_features = any(word.feats != EMPTY for word in self.gold.rows)
        has_morphology = has_upos or has_features
        return {
            "tokens": _extent_f1(self.gold.token_extents, self.system.token_extents),
            "sentences": _extent_f1(self.gold.sentence_extents, self.system.sentence_extents),
            "words": _f1(self._matched, *every),
            "upos": _f1(upos, *every) if has_upos else None,
            "xpos": _f1(xpos, *every) if has_xpos else None,
            "ufeats": _f1(features, *every) if has_features else None,
            "alltags": _f1(morphology & xpos, *every) if has_morphology or has_xpos else None,
            "lemmas": _f1(lemmas, *every) if has_lemmas else None,
            "clas": _f1(self.labelled, *content),
            "mlas": _f1(full, *content) if has_morphology else None,
            "blex": _f1(self.labelled & lemmas, *content) if has_lemmas else None,
        }

    def _is_filled(self, column: str) -> bool:
        filled = int(np.count_nonzero(_column(self.gold, column) != EMPTY))
        return filled >= STRAY_SHARE * len(self.gold)

    @property
    def _system_scored(self) -> np.ndarray:
        return (self.gold_of == UNMATCHED) | self.scored[self.gold_of.clip(0)]

    def _given_relations(self) -> np.ndarray:
        relations = _column(self.system, "deprel", _relation)
        return np.where(self._matched, relations[self.matches.clip(0)], "")

    def _agrees(self, column: str, read: Callable[[str], object] = str) -> np.ndarray:
        given = _column(self.system, column, read)[self.matches.clip(0)]
        return self._matched & (_column(self.gold, column, read) == given)

    def _has_right_function_words(self, morphology: np.ndarray) -> np.ndarray:
        def count_under_heads(words: Words, among: np.ndarray | bool = True) -> np.ndarray:
            heads = np.array(words.heads)
            chosen = _has_relation(words, _FUNCTION_RELATIONS) & (heads >= 0) & among
            return np.bincount(heads[chosen], minlength=len(words))

        right = count_under_heads(self.gold, self.labelled & morphology)
        given = count_under_heads(self.system)[self.matches.clip(0)]
        return (right == count_under_heads(self.gold)) & (right == given)


def crossing_arcs(heads: list[int | None]) -> list[bool]:
    """For each word of a sentence (heads count from 1), whether its arc is non-projective."""
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        children[head or 0].append(word)
    # In depth-first order, a word's descendants are the `size` words from its own rank on.
    order, stack = [], [0]
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    rank, size = [0] * len(children), [1] * len(children)
    for position, word in reversed(list(enumerate(order[1:], 1))):
        rank[word] = position
        size[heads[word - 1] or 0] += size[word]

    def crosses(word: int, head: int) -> bool:
        between = rank[word + 1 : head] or rank[head + 1 : word]
        return (
            bool(between)
            and not rank[head] <= min(between) <= max(between) < rank[head] + size[head]
        )

    return [crosses(word, head) if head else False for word, head in enumerate(heads, 1)]


def _column(words: Words, name: str, read: Callable[[str], object] = str) -> np.ndarray:
    """What `read` makes of each word's cell. Few cells differ, so it reads each of those once."""
    cells = map(attrgetter(name), words.rows)
    return np.fromiter(map(Memo(read).__getitem__, cells), object, len(words))


def _relation(deprel: str) -> str:
    return "root" if deprel == ROOT else deprel.partition(":")[0]


def _has_relation(words: Words, relations: frozenset[str]) -> np.ndarray:
    return _column(words, "deprel", lambda deprel: _relation(deprel) in relations).astype(bool)


def _universal_features(feats: str) -> str:
    return "|".join(
        sorted(f for f in feats.split("|") if f.partition("=")[0] in _UNIVERSAL_FEATURES)
    )


def _is_punctuation(word: Row) -> bool:
    if word.upos in UNIVERSAL_TAGS:
        return word.upos == "PUNCT"
    # The Penn Treebank spells opening quotes with backticks, which Unicode calls symbols.
    return all(c == "`" or unicodedata.category(c).startswith("P") for c in word.form)


def _percent(correct: np.ndarray, among: np.ndarray) -> float | None:
    return 100 * int((correct & among).sum()) / int(among.sum()) if among.any() else None


def _f1(correct: np.ndarray, gold: np.ndarray, system: np.ndarray) -> float | None:
    total = int(gold.sum() + system.sum())
    return 100 * (2 * int((correct & gold).sum()) / total) if total else None


def _extent_f1(gold: list[Extent], system: list[Extent]) -> float:
    return 100 * (2 * len(set(gold) & set(system)) / (len(set(gold)) + len(set(system))))
