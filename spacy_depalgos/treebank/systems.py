"""Gold data and systems' output from whatever a user names: files, folders or pipelines."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from spacy.vocab import Vocab

from .._files import STANDARD_STREAM, content_suffix, list_files
from .._loading import load_pipeline
from .annotate import predict_sentences
from .conllu import InvalidSentences, read_blocks
from .docs import ANNOTATED_SUFFIXES, is_docbin, read_docbin
from .output import sentences_from_docs
from .sentence import Sentence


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


def system_output(
    system: str,
    gold: Sequence[Sentence],
    *,
    gold_tags: bool = False,
    encoding: str | None = None,
    skip_invalid: bool = False,
) -> list[Sentence]:
    """Read a system's output; if `system` is a pipeline, run it on the gold words and sentences."""
    if _names_files(system):
        return list(read_annotated(system, encoding=encoding, skip_invalid=skip_invalid))
    return list(predict_sentences(load_pipeline(system), gold, gold_tags=gold_tags))


def _names_files(system: str) -> bool:
    path = Path(system)
    if path.is_dir():
        return not (path / "config.cfg").exists()
    return path.exists() or system == STANDARD_STREAM or content_suffix(path) in ANNOTATED_SUFFIXES
