"""The steps of project.yml. Each but `train` redoes only what is out of date."""

from dataclasses import replace
from pathlib import Path

from spacy.cli.package import package as build_package

from .._evaluation.metric_names import METRIC_NAMES, format_score, write_scores
from .._evaluation.systems import evaluate_systems
from . import build_steps
from .check import check
from .project import Project

_SHOWN = ("words", "sentences", "upos", "ufeats", "lemmas", "uas", "las")


def run_all(project: Project) -> None:
    for step in (check, convert, train, evaluate):
        step(project)


def convert(project: Project) -> None:
    build_steps.corpora(project)


def tagger(project: Project) -> None:
    build_steps.tagger(project if build_steps.needs_tags(project) else replace(project, teacher=""))


def jackknife(project: Project) -> None:
    if build_steps.needs_tags(project):
        build_steps.jackknifed(project)


def train(project: Project) -> None:
    build_steps.parser(project, project.algorithm, reuse=False)


def evaluate(project: Project) -> None:
    model, output = (
        project.pipeline(project.algorithm),
        project.metrics(f"{project.algorithm}.json"),
    )
    if project.source("test").is_file():
        write_scores(show_scores(project, model, project.source("test"), "test"), output)
    else:
        print(
            "There is no test file. The dev set chose this model, so its scores are a little high."
        )
        show_scores(project, model, project.corpus("dev"), "dev")
        output.unlink(missing_ok=True)
    if project.files is None:
        print(f"The pipeline is in {model}.")


def show_scores(project: Project, model: Path, gold: Path, title: str) -> dict[str, float | None]:
    """Print and return the scores from gold words, and those from raw text with "raw_" in front."""
    from_words, from_text = (
        evaluate_systems(
            gold,
            [str(model)],
            encoding=project.encoding,
            skip_invalid=project.skip_invalid,
            raw=raw,
        )[0].scores()
        for raw in (False, True)
    )
    print(f"\n{title:<12}{'gold words':>12}{'raw text':>12}")
    for key in _SHOWN:
        print(
            f"{METRIC_NAMES[key]:<12}{format_score(from_words[key]):>12}{format_score(from_text[key]):>12}"
        )
    return {**from_words, **{f"raw_{key}": score for key, score in from_text.items()}}


def package(project: Project) -> None:
    (project.folder / "packages").mkdir(exist_ok=True)
    build_package(
        project.pipeline(project.algorithm),
        project.folder / "packages",
        name=f"{project.treebank}_{project.algorithm}",
        version=project.package_version,
        force=True,
        silent=False,
    )
