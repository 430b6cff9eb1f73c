"""A treebank's files as the workflow's training and dev corpora."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

from spacy.util import get_lang_class
from spacy.vocab import create_vocab

from .._evaluation.systems import read_annotated
from ..treebank.conllu import write_sentences
from ..treebank.docs import read_docs, write_docs
from .project import Project

Item = TypeVar("Item")
_HELD_OUT_EVERY = 10
_RUN = 10


def hold_out(items: Sequence[Item], origin: Path) -> tuple[list[Item], list[Item]]:
    """Nine tenths to train on, and a tenth in runs from all over, since neighbours share topics."""
    if len(items) < 2:
        raise ValueError(
            f"{origin} has {len(items)} sentence(s), too few to train on and to score."
        )
    run = min(max(len(items) // _HELD_OUT_EVERY // _RUN, 1), _RUN)
    every = min(_HELD_OUT_EVERY, len(items))
    parts: tuple[list[Item], list[Item]] = [], []
    for number, item in enumerate(items):
        parts[number // run % every == every - 1].append(item)
    return parts


def write_corpora(project: Project) -> None:
    sources = {part: project.source(part) for part in ("train", "dev")}
    encoding, skip = project.encoding, project.skip_invalid
    if not sources["dev"].is_file():
        sentences = list(read_annotated(sources["train"], encoding=encoding, skip_invalid=skip))
        for part, kept in zip(("train", "dev"), hold_out(sentences, project.source("train"))):
            sources[part] = project.corpus(part).with_suffix(".conllu")
            write_sentences(kept, sources[part])
        encoding = None
        print(f"There is no dev file, so {len(kept)} of {len(sentences)} sentences are held out.")
    # No tokenizer is made: those of some languages need further packages.
    vocab = create_vocab(project.lang, get_lang_class(project.lang).Defaults)
    for part, source in sources.items():
        docs = list(
            read_docs(source, vocab, encoding=encoding, skip_invalid=skip, keep_source=True)
        )
        if not any(doc.has_annotation("DEP") for doc in docs):
            raise ValueError(f"{project.source(part)} has no trees: its HEAD column is empty.")
        write_docs(docs, project.corpus(part))
