"""The steps of project.yml. Each but `train` redoes only what is out of date."""

import re
import subprocess
import sys
from pathlib import Path

import spacy
import srsly
from spacy.cli.package import package as build_package
from spacy.util import load_meta

from ..._catalog.loading import load_pipeline
from ..._evaluation.metric_names import write_scores
from ..data.annotated import read_file
from ..distilling.agreement import show_agreement
from ..distilling.selection import read_paragraphs
from ..loop.scores import Scores, show_scores
from .check import check
from .project import Project
from .student_plans import plan_for

_OWN_NAME = re.compile(r"spacy[-_]depalgos\b", re.IGNORECASE)
_BUILD_SDIST = "from setuptools import build_meta; build_meta.build_sdist('dist')"


def run_all(project: Project) -> None:
    for step in (check, convert, train, evaluate):
        step(project)


def convert(project: Project) -> None:
    plan = plan_for(project)
    plan.corpora()
    plan.recipe.run()


def tagger(project: Project) -> None:
    plan = plan_for(project)
    plan.front(project.needs_tags)
    plan.recipe.run()


def jackknife(project: Project) -> None:
    if project.needs_tags:
        plan = plan_for(project)
        plan.jackknifed()
        plan.recipe.run()


def train(project: Project) -> None:
    plan = plan_for(project)
    pipeline = plan.pipeline()
    # The `train` command may have been stopped after its parser was done.
    plan.recipe.run(redo=pipeline if project.files is None else None)


def evaluate(project: Project) -> None:
    model = project.pipeline(project.algorithm)
    scores, output = _score(project, model), project.metrics(f"{project.algorithm}.json")
    if scores is None:
        output.unlink(missing_ok=True)
    else:
        write_scores(scores, output)
    if project.files is None:
        print(f"The pipeline is in {model}.")


def _score(project: Project, model: Path) -> Scores | None:
    """Print the scores, and return them if they are from unseen data."""
    if not project.has_treebank and project.teacher:
        texts = list(read_paragraphs(project.held_out_text))
        return show_agreement(spacy.load(model), load_pipeline(project.teacher), texts)
    if not project.has_treebank:
        print("These scores are agreement with the labelled text.")
    if project.sources("test"):
        return show_scores(spacy.load(model), project.data.read("test"), "test")
    print("There is no test file. The dev set chose this model, so its scores are a little high.")
    show_scores(spacy.load(model), list(read_file(project.corpus("dev"), None, False)), "dev")
    return None


def package(project: Project) -> None:
    model, packages = project.pipeline(project.algorithm), project.folder / "packages"
    name = f"{project.treebank if project.has_treebank else 'student'}_{project.algorithm}"
    packages.mkdir(exist_ok=True)
    version = project.package_version
    build_package(model, packages, name=name, version=version, force=True, create_sdist=False)
    prefix = f"{load_meta(model / 'meta.json')['lang']}_"
    folder = packages / f"{prefix}{name.removeprefix(prefix)}-{version}"
    # pip would fetch our name from PyPI, where this project does not publish it.
    meta = load_meta(folder / "meta.json")
    meta["requirements"] = [line for line in meta["requirements"] if not _OWN_NAME.match(line)]
    srsly.write_json(folder / "meta.json", meta)
    subprocess.run([sys.executable, "-c", _BUILD_SDIST], cwd=folder, check=True)
    print(
        f"The package is in {folder / 'dist'}. It needs spacy-depalgos, which pip will not fetch."
    )
