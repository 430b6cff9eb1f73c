"""The network's tags. Each scores the sum of its parts, so a rare one learns from its relatives."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._docs.arrays import Batch
from ..._docs.layout import Layout
from ..._docs.token_table import TokenTable
from ..._linear.classes import Classes
from ..._text.tagger.inventory import Inventory, Tag, named_parts, read_tags
from ..._text.tagger.writer import TagWriter
from ..inference import Pass
from ..kernels.class_loss import class_loss
from ..layers.dense import Floats
from .annotator import Annotator
from .head import GoldWords
from .word_layers import TAGGER

_WHOLE_TAGS = 200
_JOINT = re.compile(r"(?<=.)[|+](?=.)")
# A layer cannot be empty, so data without tags gets one that is never written.
_NO_TAG = ("", "X", "")


class TagHead(Annotator):
    """Parts are numbered as they first appear, so that new tags only add columns at the end.

    With `splits`, a TAG such as "NNG+JKB" has its morphemes as parts, and only the commonest
    have a part of their own as well. Some treebanks have thousands of them.
    """

    name = TAGGER

    def __init__(self, vocab: Vocab, tags: Iterable[Sequence[str]], splits: bool = False) -> None:
        self._vocab, self.inventory, self._splits = vocab, Inventory(tags), splits
        tags = self.inventory.tags
        morphemes = _split_tags(dict.fromkeys(tag[0] for tag in tags)) if splits else {}
        numbers: dict[str, int] = {}
        columns = [
            [numbers.setdefault(part, len(numbers)) for part in _parts(tag, morphemes)]
            for tag in tags
        ]
        self.classes, self.width = Classes(columns, len(numbers)), len(numbers)
        self.writer, self.has_tags = TagWriter(vocab, tags), tags != [_NO_TAG]
        self.strings = self.writer.strings

    def __reduce__(self) -> tuple:
        return TagHead, (self._vocab, self.inventory.tags, self._splits)

    @classmethod
    def count(cls, vocab: Vocab, tags: list[Tag], index: np.ndarray) -> "TagHead":
        """From what `read_tags` gives."""
        counts = Counter(dict(zip(tags, np.bincount(index).tolist())))
        return cls(vocab, Inventory.count(counts).tags or [_NO_TAG], splits=True)

    @property
    def labels(self) -> tuple[str, ...]:
        return self.inventory.labels if self.has_tags else ()

    def with_labels(self, labels: Iterable[str]) -> "TagHead":
        return self._with_tags([(label, "", "") for label in labels])

    def grown_for(self, gold: GoldWords) -> "TagHead":
        return self._with_tags(read_tags(gold.alignment, gold.layout.words)[0])

    def _with_tags(self, tags: Sequence[Tag]) -> "TagHead":
        new = self.inventory.missing(tags)
        return TagHead(self._vocab, [*self.inventory.tags, *new], self._splits) if new else self

    def has_lessons(self, gold: GoldWords) -> bool:
        return any(map(any, read_tags(gold.alignment, gold.layout.words)[0]))

    def targets(self, gold: GoldWords) -> np.ndarray:
        """Return a class that agrees with each word's tag, and a bit for each value it gives."""
        tags, index = read_tags(gold.alignment, gold.layout.words)
        codes = [
            agreeing[0] << len(tag) | sum(bool(value) << at for at, value in enumerate(tag))
            if (agreeing := self.inventory.agreeing(tag))
            else 0
            for tag in tags
        ]
        return np.array(codes, dtype=np.int32)[index]

    def loss(self, scores: Floats, targets: np.ndarray, sentences: Batch) -> tuple[float, Floats]:
        """Minus the log probability of all the tags that agree with the gold one, so that a value
        that is missing teaches nothing."""
        codes, index = np.unique(targets, return_inverse=True)
        return class_loss(self.classes, list(map(self._agreeing, codes.tolist())), index, scores)

    def _agreeing(self, code: int) -> list[int]:
        whole = enumerate(self.inventory.tags[code >> len(_NO_TAG)])
        return self.inventory.agreeing(
            tuple(value if code >> at & 1 else "" for at, value in whole)
        )

    def decode(self, layout: Layout, run: Pass | None) -> np.ndarray:
        """Return each token's class, and -1 for whitespace."""
        if run is not None and not layout.has_spaces:
            return run.best_classes(self.name, self.classes)
        found = np.full(layout.n_tokens, -1, dtype=np.int32)
        if run is not None:
            found[layout.words] = run.best_classes(self.name, self.classes)
        return found

    def write(self, docs: list[Doc], found: np.ndarray, overwrite: bool) -> None:
        if len(found) and self.has_tags:
            self.writer.write_all(docs, found, overwrite)

    def fill(self, table: TokenTable, found: np.ndarray, overwrite: bool) -> None:
        if self.has_tags:
            self.writer.fill(table, found, overwrite)

    def get_state(self) -> dict[str, Any]:
        return {"tags": self.inventory.tags, "splits_tags": self._splits}

    @classmethod
    def from_state(cls, state: dict[str, Any], vocab: Vocab) -> "TagHead":
        return cls(vocab, state["tags"], bool(state["splits_tags"]))


def _split_tags(values: Iterable[str]) -> dict[str, list[str]]:
    """The parts of each TAG that has morphemes. No two have the same."""
    parts, seen = {}, set()
    for rank, value in enumerate(values):
        *others, last = _JOINT.split(value)
        if others:
            own = [f"LAST {last}", *sorted(f"MORPHEME {morpheme}" for morpheme in others)]
            is_whole = rank < _WHOLE_TAGS or tuple(own) in seen
            parts[value] = [*own, f"TAG {value}"] if is_whole else own
            seen.add(tuple(own))
    return parts


def _parts(tag: Tag, morphemes: dict[str, list[str]]) -> list[str]:
    # What many tags share comes first, because a common beginning is added up only once.
    return (
        [*named_parts(("", *tag[1:])), *morphemes[tag[0]]]
        if tag[0] in morphemes
        else named_parts(tag)
    )
