"""The steps of project.yml. Each but `train` redoes only what is out of date."""

import re
import subprocess
import sys

import srsly
from spacy.cli.package import package as build_package
from spacy.util import load_meta

from ..._evaluation.metric_names import write_scores
from . import build_steps
from .check import check
from .project import Project
from .sources import source_of

_OWN_NAME = re.compile(r"spacy[-_]depalgos\b", re.IGNORECASE)
_BUILD_SDIST = "from setuptools import build_meta; build_meta.build_sdist('dist')"


def run_all(project: Project) -> None:
    for step in (check, convert, train, evaluate):
        step(project)


def convert(project: Project) -> None:
    source_of(project).corpora()


def tagger(project: Project) -> None:
    build_steps.front_components(project, build_steps.needs_tags(project))


def jackknife(project: Project) -> None:
    if build_steps.needs_tags(project):
        build_steps.jackknifed(project)


def train(project: Project) -> None:
    # The `train` command, or a later round, may have been stopped after this parser was done.
    reuse = project.files is not None or project.earlier_round > 0
    build_steps.parser(project, project.algorithm, reuse=reuse)


def evaluate(project: Project) -> None:
    model = project.pipeline(project.algorithm)
    scores, output = (
        source_of(project).evaluate(model),
        project.metrics(f"{project.algorithm}.json"),
    )
    if scores is None:
        output.unlink(missing_ok=True)
    else:
        write_scores(scores, output)
    if project.files is None:
        print(f"The pipeline is in {model}.")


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
