"""Gold data and systems' output from whatever a user names: files, folders or pipelines."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from spacy.language import Language
from spacy.vocab import Vocab

from .._catalog.loading import load_pipeline
from .._io.files import STANDARD_STREAM, content_suffix, list_files
from ..treebank.annotate import predict_sentences
from ..treebank.conllu import InvalidSentences, read_blocks
from ..treebank.docs import ANNOTATED_SUFFIXES, is_docbin, read_docbin
from ..treebank.output import sentences_from_docs
from ..treebank.sentence import Sentence
from .raw_text import predict_from_text, running_text
from .scoring import Evaluation

_NEEDS_PIPELINE = "--algorithm needs a pipeline, and files are parsed already"


class System(NamedTuple):
    """Files or a pipeline, and for a pipeline with a network perhaps an algorithm."""

    source: str
    algorithm: str | None = None

    @property
    def name(self) -> str:
        return f"{self.source}+{self.algorithm}" if self.algorithm else self.source

    def load(self) -> Language:
        return load_pipeline(self.source, algorithm=self.algorithm)


def with_algorithms(sources: Sequence[str], algorithms: Sequence[str]) -> list[System]:
    """Each as it is and then, if it is a pipeline, with each of the algorithms."""
    if algorithms and all(map(_names_files, sources)):
        raise ValueError(_NEEDS_PIPELINE)
    return [
        System(source, algorithm)
        for source in sources
        for algorithm in (None, *(() if _names_files(source) else algorithms))
    ]


def read_annotated(
    path: str | Path, *, encoding: str | None = None, skip_invalid: bool = False
) -> Iterator[Sentence]:
    """Stream the sentences of a treebank file, a .spacy file or a folder of either."""
    invalid = InvalidSentences(skip_invalid)
    files = list_files(path, ANNOTATED_SUFFIXES)
    for docbins, group in groupby(files, is_docbin):
        if docbins:
            vocab = Vocab()
            yield from sentences_from_docs(d for file in group for d in read_docbin(file, vocab))
        else:
            yield from invalid.parse(b for file in group for b in read_blocks(file, encoding))
    invalid.warn()


def evaluate_systems(
    gold: Path,
    systems: Sequence[System],
    *,
    gold_tags: bool = False,
    encoding: str | None = None,
    skip_invalid: bool = False,
    raw: bool = False,
) -> list[Evaluation]:
    """Score each system's files or, if it is a pipeline, its output for the gold words, or with
    `raw` for their running text."""
    if raw and gold_tags:
        raise ValueError("give --raw or --gold-tags, not both: raw text has no tags")
    read = partial(read_annotated, encoding=encoding, skip_invalid=skip_invalid)
    sentences = list(read(gold))

    def output(system: System) -> Iterator[Sentence]:
        if _names_files(system.source):
            if system.algorithm:
                raise ValueError(_NEEDS_PIPELINE)
            return read(system.source)
        if raw:
            return predict_from_text(system.load(), running_text(sentences))
        return predict_sentences(system.load(), sentences, gold_tags=gold_tags)

    return [Evaluation(sentences, output(system)) for system in systems]


def _names_files(system: str) -> bool:
    path = Path(system)
    if path.is_dir():
        return not (path / "config.cfg").exists()
    return path.exists() or system == STANDARD_STREAM or content_suffix(path) in ANNOTATED_SUFFIXES
