"""Treebanks of other languages, as shards for a multilingual teacher to learn from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from random import Random

from ...treebank.sentence import EMPTY, Row
from ..distilling.labelling import write_shards
from ..recipe.stages import Stage
from .annotated import Annotated, read_file
from .treebank import Treebank

# In all. More would cost the encoder's time, and teach little about another language.
_RELATED_WORDS = 140_000


@dataclass(frozen=True, kw_only=True)
class SampleRelated(Stage):
    related: Treebank
    train: Path
    seed: int

    def run(self) -> None:
        own = read_file(self.train, None, False)
        labels = {word.deprel for item in own for word in item.sentence.words}
        random, files = Random(self.seed), self.related.files["train"]
        share = _RELATED_WORDS / len(files)
        read = self.related.read_file
        items = [item for file in files for item in _sample(read(file), share, random)]
        random.shuffle(items)
        write_shards(_universal(items, labels), self.output)


def _sample(items: list[Annotated], wanted: float, random: Random) -> Iterable[Annotated]:
    random.shuffle(items)
    words = sum(len(item.sentence.words) for item in items)
    return islice(items, round(len(items) * wanted / max(words, 1)))


def _universal(items: Iterable[Annotated], labels: set[str]) -> Iterator[Annotated]:
    """Keep what carries over: UPOS, heads, and those labels that the project's treebank has."""
    for sentence in (item.sentence for item in items):
        sentence.rows = [_plain(row, labels) for row in sentence.rows]
        if all(word.deprel in labels for word in sentence.words):
            yield Annotated(sentence)


def _plain(row: Row, labels: set[str]) -> Row:
    label = row.deprel if row.deprel in labels else row.deprel.partition(":")[0]
    return row._replace(lemma=EMPTY, xpos=EMPTY, feats=EMPTY, deprel=label)
