"""A parser's rules for trees: learning them, letting new data lift them, and keeping them."""

import threading
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.strings import get_string_id

from ..._docs.arrays import Batch
from ..._text.tagger.writer import TagWriter
from ..trees.gold import Gold
from ..trees.labelling import Labelling
from ..trees.relations import Relations
from .counts import LEFT, RIGHT, Sample, TreeCounts
from .retagging import Correction, TagChoices, WordTags
from .rules import TreeRules
from .tree_repair import Grammar, Repair

# What a label must win by, for the tag to give way instead.
_CORRECTION_COST = 0.1
# What a label must win by, for a child that it refuses to move instead.
_FIRM_MARGIN = 0.75
# A network's scores lie about this much further apart than a linear labeller's.
_NETWORK_SCALE = 3
# Counting costs much the same for a small batch as for this many words.
_WORDS_PER_COUNT = 20_000
_COUNTING = threading.Lock()


class Repaired(NamedTuple):
    heads: np.ndarray
    classes: np.ndarray
    corrections: list[Correction]


class RuleKeeper:
    """Training that goes on after the rules were learned lifts those that its own trees break."""

    def __init__(self, rules: TreeRules, choices: TagChoices) -> None:
        self._learned = self._rules = rules
        self._choices, self._counts = choices, TreeCounts()
        self._uncounted: list[Sample] = []
        self._strings: Any = None  # those of the uncounted samples
        self._compiled: tuple[Any, ...] = (None, None, None)

    @classmethod
    def learn(cls, gold: Gold) -> "RuleKeeper | None":
        """`gold` must not be completed yet."""
        if not gold.known.any():
            return None
        given = {name: np.count_nonzero(gold.alignment.values(name)) for name in ("POS", "TAG")}
        attribute = "POS" if 2 * given["POS"] >= given["TAG"] else "TAG"
        counts = TreeCounts.of([Sample.read(gold, attribute)], gold.alignment.strings)
        rules = TreeRules.learn(counts, attribute)
        return cls(rules, TagChoices.count(gold, rules))

    def watch(self, gold: Gold) -> None:
        strings = gold.alignment.strings
        if strings is not self._strings:
            self._count()
        self._uncounted.append(Sample.read(gold, self._learned.attribute))
        self._strings = strings
        if sum(len(sample.steps) for sample in self._uncounted) >= _WORDS_PER_COUNT:
            self._count()

    def _count(self) -> None:
        with _COUNTING:
            if self._uncounted:
                self._counts.add(TreeCounts.of(self._uncounted, self._strings))
                self._rules = self._learned.without_those_broken_by(self._counts)
                self._uncounted, self._strings = [], None

    @property
    def rules(self) -> TreeRules:
        if self._uncounted:
            self._count()
        return self._rules

    def repair(
        self,
        batch: Batch,
        heads: np.ndarray,
        labelling: Labelling,
        relations: Relations,
        tags: WordTags,
        writers: Callable[[], Sequence[TagWriter]],
        limits: tuple[np.ndarray | None, np.ndarray | None],
        is_network: bool,
    ) -> Repaired:
        """`limits` has the mask of each word's classes, and that of the words that may not move."""
        rules, (allowed, pinned) = self.rules, limits
        keys = tags.column(rules.attribute), tags.column("MORPH")
        grammar = self._grammar(rules, relations)
        repair = Repair(
            grammar, batch, np.asarray(heads, np.int32), labelling.classes, *keys, pinned
        )
        scale = _NETWORK_SCALE if is_network else 1
        words, mistagged = repair.check(labelling.margins > scale * _FIRM_MARGIN)
        if not words:
            return Repaired(repair.heads, repair.classes, [])
        taggers, offers = writers() if mistagged else (), {}
        for word in mistagged:
            label = relations.labels[labelling.classes[word]]
            if correction := tags.correct(word, label, self._choices, taggers):
                offers[word] = correction
        rows = np.array(words)
        scores = labelling.scores[rows]
        if allowed is not None:
            scores = np.where(allowed[rows], scores, np.float32(-np.inf))
        # A label that was added later has no rules, and must not be the way out of every conflict.
        for added in range(len(relations) - relations.added, len(relations)):
            scores[labelling.classes[rows] != added, added] = -np.inf
        repair.relabel(scores, offers, scale * _CORRECTION_COST)
        unchanged = [word for word in mistagged if repair.classes[word] == labelling.classes[word]]
        stuck = [word for word in unchanged if word not in offers]
        if (classes := _as_marks(stuck, labelling, keys[0], allowed, rules, relations)) is not None:
            again = labelling._replace(classes=classes)
            return self.repair(batch, heads, again, relations, tags, writers, limits, is_network)
        kept = [offers[word] for word in unchanged if word in offers]
        return Repaired(repair.heads, repair.classes, kept)

    def _grammar(self, rules: TreeRules, relations: Relations) -> Grammar:
        compiled = self._compiled
        if compiled[0] is not rules or compiled[1] is not relations:
            compiled = self._compiled = rules, relations, compile_rules(rules, relations.labels)
        return compiled[2]

    def to_dict(self) -> dict[str, Any]:
        return {"forbidden": self.rules.to_dict(), "tag_choices": self._choices.to_dict()}

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> "RuleKeeper":
        return cls(TreeRules.from_dict(saved["forbidden"]), TagChoices(**saved["tag_choices"]))

    def __reduce__(self) -> tuple:
        return RuleKeeper.from_dict, (self.to_dict(),)


def _as_marks(
    stuck: list[int],
    labelling: Labelling,
    tags: np.ndarray,
    allowed: np.ndarray | None,
    rules: TreeRules,
    relations: Relations,
) -> np.ndarray | None:
    """The classes with a mark's for each `stuck` word that is tagged as one, or None if none is.

    No label suits such a word while it has children, and only as a mark does it give them up.
    """
    labels = enumerate(relations.labels if stuck else ())
    marks = (n for n, label in labels if n >= relations.n_roots and label in rules.projective)
    if (mark := next(marks, None)) is None:
        return None
    unfit = {get_string_id(tag) for label, tag in rules.tags if label == relations.labels[mark]}
    words = [
        w for w in stuck if int(tags[w]) not in unfit and (allowed is None or allowed[w, mark])
    ]
    if not (unfit and words):
        return None
    classes = labelling.classes.copy()
    classes[words] = mark
    return classes


def compile_rules(rules: TreeRules, class_labels: Sequence[str]) -> Grammar:
    """`class_labels` has each class's label, and the root's first."""
    labels = {label: number for number, label in enumerate(dict.fromkeys(class_labels))}
    tags = {tag: row for row, tag in enumerate(sorted({tag for _, tag in rules.tags}), 1)}

    def table(pairs: Any, columns: dict[str, int]) -> np.ndarray:
        forbidden = np.zeros((len(labels), max(columns.values(), default=0) + 1), dtype=bool)
        for label, other in pairs:
            if labels.get(label) and other in columns:
                forbidden[labels[label], columns[other]] = True
        return forbidden

    by_tag = list(table(rules.tags, tags).T)
    rows: dict[tuple[int, int | None], int] = {(get_string_id(t), None): r for t, r in tags.items()}
    for label, tag, morph in rules.exceptions:
        # A word with no features at all may be one of the exceptions.
        for key in (get_string_id(morph), 0) if label in labels and tag in tags else ():
            row = rows.setdefault((get_string_id(tag), key), len(by_tag))
            if row == len(by_tag):
                by_tag.append(by_tag[tags[tag]].copy())
            by_tag[row][labels[label]] = False
    return Grammar(
        [labels[label] for label in class_labels],
        table(rules.siblings, labels),
        table(rules.children, labels),
        table(rules.sides, {LEFT: 0, RIGHT: 1}),
        np.stack(by_tag),
        np.array([label in rules.projective for label in labels]),
        rows,
    )
