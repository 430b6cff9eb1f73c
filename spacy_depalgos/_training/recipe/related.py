"""Treebanks of other languages, as shards for a multilingual teacher to learn from."""

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from random import Random

from ...treebank.sentence import EMPTY, Row
from ..data.annotated import Annotated, read_file
from ..data.data_files import find_files
from ..distilling.labelling import write_shards
from .project import Project
from .remaking import make
from .treebank_source import read_source

# In all. More would cost the encoder's time, and teach little about another language.
_RELATED_WORDS = 140_000


def related_shards(project: Project) -> Path:
    files = related_files(project)
    train, output = project.corpus("train"), project.corpus_folder("related")

    def build() -> None:
        labels = {w.deprel for item in read_file(train, None, False) for w in item.sentence.words}
        random = Random(project.seed)
        share = _RELATED_WORDS / len(files)
        items = [item for file in files for item in _sample(project, file, share, random)]
        random.shuffle(items)
        write_shards(_universal(items, labels), output)

    return make(output, [*files, train], project.seed, build)


def related_files(project: Project) -> list[Path]:
    return [file for name in project.related for file in _training_files(project, name)]


def _training_files(project: Project, name: str) -> list[Path]:
    """`name` is a treebank's folder or file, or the name of a folder beside the project's own."""
    path = Path(name) if Path(name).exists() else Path(project.data_dir).resolve().parent / name
    if not path.exists():
        raise ValueError(f"The related treebank '{name}' is neither a path nor at {path}.")
    return list(find_files([path])["train"])


def _sample(project: Project, file: Path, wanted: float, random: Random) -> Iterable[Annotated]:
    items = read_source(project, file)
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
