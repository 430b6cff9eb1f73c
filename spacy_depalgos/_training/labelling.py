"""The teacher's trees for raw text, as shards that a student can stream."""

import warnings
from itertools import islice
from pathlib import Path

import spacy
from spacy.tokens import Doc
from spacy.util import minibatch

from .._core.loading import pipeline_version, portable_name
from .._core.outputs import atomic_folder
from .._core.threads import count_cores
from ..treebank.conllu import read_sentences
from ..treebank.docs import gold_doc, has_morphology, read_docs, write_docs
from .project import Project
from .remaking import make, run_module
from .selection import select_text

_SENTENCES_PER_DOC = 10
_SENTENCES_PER_SHARD = 5000
# Longer sentences are mostly tables and failures of the splitter, and cost most to train on.
_LONGEST_SENTENCE = 80
# Each worker holds a copy of the teacher.
_MAX_WORKERS = 8


def label_text(project: Project, teacher: str) -> Path:
    """Return the folder of shards. Only the steps whose inputs have changed are run."""
    raw, train, shards = (
        Path(project.raw_dir),
        project.corpus("train"),
        project.corpus_folder("labelled"),
    )
    text, trees = shards.with_suffix(".txt"), shards.with_suffix(".conllu.gz")

    def select() -> None:
        treebank = " ".join(doc.text for doc in read_docs(train, spacy.blank("xx").vocab))
        select_text(raw, treebank, project.raw_words, project.seed, text)

    workers = ["--workers", min(count_cores(), _MAX_WORKERS)]
    options = ["--input-format", "paragraphs", "--progress", "--model", teacher, "--output", trees]
    command = [
        "parse",
        text,
        *options,
        *(["--scheduler", project.scheduler] if project.scheduler else workers),
    ]
    version = pipeline_version(portable_name(teacher))
    make(text, [raw, train], (project.raw_words, project.seed), select)
    make(trees, [text], version, lambda: run_module("spacy_depalgos", *command, one_thread=True))
    return make(shards, [trees, train], None, lambda: _write_shards(trees, train, shards, teacher))


def _write_shards(trees: Path, train: Path, output: Path, teacher: str) -> None:
    labels = _labels(list(read_docs(train, spacy.blank("xx").vocab)))
    morphology = has_morphology(islice(read_sentences(trees), _SENTENCES_PER_SHARD))
    sentences = (item for item in read_sentences(trees) if len(item.words) <= _LONGEST_SENTENCE)
    with atomic_folder(output) as folder:
        for number, shard in enumerate(minibatch(sentences, _SENTENCES_PER_SHARD)):
            vocab = spacy.blank("xx").vocab
            docs = [
                gold_doc(group, vocab, morphology=morphology)
                for group in minibatch(shard, _SENTENCES_PER_DOC)
            ]
            if not number:
                _check_labels(docs, labels, teacher)
            write_docs(docs, folder / f"{number:05}.spacy")
        if not any(folder.iterdir()):
            raise ValueError(
                f"The teacher {teacher} found no sentences of a usual length in the raw text."
            )


def _labels(docs: list[Doc]) -> set[str]:
    return {token.dep_.partition(":")[0] for doc in docs for token in doc}


def _check_labels(docs: list[Doc], labels: set[str], teacher: str) -> None:
    given = [token.dep_.partition(":")[0] for doc in docs for token in doc]
    if not any(given):
        raise ValueError(f"The teacher {teacher} gives no trees. It must have a parser.")
    strange = [label for label in given if label not in labels]
    if len(strange) > len(given) / 20:
        warnings.warn(
            f"{len(strange) / len(given):.0%} of the labels of the teacher {teacher} are not the "
            f"treebank's, such as '{strange[0]}'. A student cannot follow two schemes at once.",
            stacklevel=1,
        )
