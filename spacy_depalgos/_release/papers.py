"""The recipe of the papers' parsers: several students of one teacher, behind the same tagger."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spacy.vocab import Vocab

from .._io.files import list_entries
from .._io.outputs import atomic_folder, atomic_write
from .._parsers.dlm.counts import Tally
from .._parsers.dlm.events import LARGEST_ORDER
from .._parsers.dlm.parses import read_parses
from .._training.loop.config_training import Ingredients
from .._training.recipe import build_steps, workflow
from .._training.recipe.check import check
from .._training.recipe.project import Project
from .._training.recipe.remaking import make
from ..treebank.docs import read_docs

_COUNTING_BYTES = 512 << 20


def train(project: Project, parsers: Mapping[str, Mapping[str, Any]]) -> Path:
    """Return a folder with a pipeline for each of the `parsers`, under its name.

    Each has an `algorithm`, the `share` of the teacher's text that it reads, and changes to its
    config's `distilling` section. The tokenizer, splitter and lemmatizer are the teacher's.
    """
    if not (project.raw_dir and project.teacher):
        raise ValueError("The papers' parsers learn from a teacher, so they need --vars.raw_dir.")
    check(project)
    workflow.convert(project)
    students = {name: _student(project, name, **settings) for name, settings in parsers.items()}
    with atomic_folder(project.trained("papers")) as folder:
        for name, student in students.items():
            shutil.copytree(student, folder / name)
    return project.trained("papers")


def _tagger(project: Project) -> Path:
    teacher, labelled = project.teacher_folder, build_steps.labelled(project)
    assert labelled is not None
    paths = {part: project.corpus(part) for part in ("train", "dev")}
    shards, frozen = {"train": labelled}, {"senter": teacher}
    given = Ingredients(paths, teacher, teacher, shards, frozen, distilling={"passes": 1})
    return build_steps._trained(project, "tagger", given, "papers_tagger")


def _student(
    project: Project,
    name: str,
    algorithm: str,
    share: float = 1.0,
    distilling: Mapping[str, Any] | None = None,
) -> Path:
    teacher, train = project.teacher_folder, build_steps.jackknifed(project)
    paths = {"train": train, "dev": project.corpus("dev"), "tagger": _tagger(project)}
    files = list_entries(build_steps._jackknifed_shards(project))
    read = max(round(share * len(files)), 1)
    if algorithm == "dlm":
        # A parser would trust the counts too far if they held the trees that it learns from.
        paths["dlm"] = _count(files[read:], project.trained(f"{name}.dlm"))
    shards = {"train": _gather(files[:read], project.corpus_folder(f"{name}_shards"))}
    given = Ingredients(paths, teacher, teacher, shards, distilling=distilling)
    return build_steps._trained(project, algorithm, given, name, calibrate=True)


def _gather(files: Sequence[Path], output: Path) -> Path:
    def build() -> None:
        with atomic_folder(output) as folder:
            for file in files:
                shutil.copy(file, folder)

    return make(output, files, None, build)


def _count(files: Sequence[Path], output: Path) -> Path:
    if not files:
        raise ValueError("The DLM is counted from the text that its `share` leaves, which is none.")

    def build() -> None:
        with atomic_write(output) as file, TemporaryDirectory(dir=output.parent) as scratch:
            tally = Tally(Path(scratch), _COUNTING_BYTES)
            for shard in files:
                parses = read_parses(list(read_docs(shard, Vocab())), str(shard))
                tally.add(*parses.count_events(LARGEST_ORDER), str(shard))
            tally.write(file)

    return make(output, files, None, build)
