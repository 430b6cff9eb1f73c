"""The recipe of the papers' parsers: several students of one teacher, behind the same tagger."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .._io.files import list_entries
from .._io.outputs import atomic_folder
from .._training.recipe.check import require_pipeline
from .._training.recipe.project import Project
from .._training.recipe.stages import Recipe, Stage
from .._training.recipe.student_plans import StudentPlan
from .._training.stacking.counts import CountTrees


def plan(project: Project, recipe: Recipe, parsers: Mapping[str, Mapping[str, Any]]) -> Path:
    """Return a folder with a pipeline for each of the `parsers`, under its name.

    Each has an `algorithm`, the `share` of the teacher's text that it reads, and changes to its
    config's `distilling` section. The tokenizer, splitter and lemmatizer are the teacher's.
    """
    if not (project.raw_dir and project.teacher):
        raise ValueError("The papers' parsers learn from a teacher, so they need --vars.raw_dir.")
    papers = _PapersPlan(project, recipe)
    papers.corpora()
    students = {name: papers.student(name, **settings) for name, settings in parsers.items()}
    return recipe.add(_Gather(output=project.trained("papers"), pipelines=students))


class _PapersPlan(StudentPlan):
    def tokenizer(self) -> Path:
        return require_pipeline(self.project.teacher, "teacher")

    lemmatizer = tokenizer

    def front(self, with_tags: bool) -> Path:
        stage = self._tagger_training("papers_tagger", distilling={"passes": 1})
        paths, frozen = {"train": self.train, "dev": self.dev}, {"senter": self.tokenizer()}
        shards = {"train": self.shards()}
        return self.recipe.add(replace(stage, paths=paths, shards=shards, frozen=frozen))

    def student(
        self,
        name: str,
        algorithm: str,
        share: float = 1.0,
        distilling: Mapping[str, Any] | None = None,
    ) -> Path:
        paths = {"train": self.jackknifed(), "dev": self.dev, "tagger": self.front(True)}
        read, rest = (self.project.corpus_folder(f"{name}_{part}") for part in ("shards", "rest"))
        # A parser would trust a DLM too far if it held the trees that the parser learns from.
        counted = rest if algorithm == "dlm" else None
        shards = self.jackknifed_shards
        self.recipe.add(_DivideShards(output=read, rest=counted, shards=shards, share=share))
        if counted:
            output = self.project.trained(f"{name}.dlm")
            paths["dlm"] = self.recipe.add(CountTrees(output=output, corpora=[counted]))
        stage = self._training(algorithm, name, paths=paths, lemmatizer=self.lemmatizer())
        return self._add_parser(replace(stage, shards={"train": read}, distilling=distilling or {}))


@dataclass(frozen=True, kw_only=True)
class _DivideShards(Stage):
    shards: Path
    share: float
    rest: Path | None

    @property
    def outputs(self) -> list[Path]:
        return [self.output, *filter(None, [self.rest])]

    def run(self) -> None:
        files = list_entries(self.shards)
        read = max(round(self.share * len(files)), 1)
        if self.rest and not files[read:]:
            raise ValueError(
                "The DLM is counted from the text that its `share` leaves, which is none."
            )
        for output, some in zip(self.outputs, (files[:read], files[read:])):
            with atomic_folder(output) as folder:
                for file in some:
                    shutil.copy(file, folder)


@dataclass(frozen=True, kw_only=True)
class _Gather(Stage):
    pipelines: Mapping[str, Path]

    def run(self) -> None:
        with atomic_folder(self.output) as folder:
            for name, pipeline in self.pipelines.items():
                shutil.copytree(pipeline, folder / name)
