"""The steps of project.yml. Each but `train` redoes only what is out of date."""

from spacy.cli.package import package as build_package

from .._evaluation.metric_names import write_scores
from . import build_steps
from .check import check
from .project import Project
from .sources import source_of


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
    # The `train` command may have been stopped after its parser was done.
    build_steps.parser(project, project.algorithm, reuse=project.files is not None)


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
    (project.folder / "packages").mkdir(exist_ok=True)
    build_package(
        project.pipeline(project.algorithm),
        project.folder / "packages",
        name=f"{project.treebank if project.has_treebank else 'student'}_{project.algorithm}",
        version=project.package_version,
        force=True,
        silent=False,
    )
