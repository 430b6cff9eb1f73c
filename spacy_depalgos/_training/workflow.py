"""The steps of project.yml.

A config names what it needs in its [paths] section. `tagger` is the splitter and tagger, `dlm` is
a dependency language model, `gold` is the training set with gold tags, and the name of any other
config is the pipeline trained from it.
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

from spacy.cli.package import package as build_package
from spacy.util import load_config

from .check import check
from .neural_scores import SCORER, SUFFIX, add_scorer, training_options
from .project import Project
from .recipes import make

_CORPORA = {"train": "jackknifed", "gold": "train", "dev": "dev"}
_DLM_BASELINE = "graph"
_DLM_ORDER = 4  # so that a config may ask for any order


def run_all(project: Project) -> None:
    for step in (check, convert, tagger, jackknife, train, evaluate):
        step(project)


def convert(project: Project) -> None:
    for part in ("train", "dev"):
        _run(
            "spacy_depalgos",
            "convert",
            project.source(part),
            project.corpus(part),
            "--lang",
            project.lang,
        )


def tagger(project: Project) -> None:
    paths = {part: project.corpus(part) for part in ("train", "dev")}
    _spacy_train(project, "tagger", paths)


def jackknife(project: Project) -> None:
    files = project.corpus("train"), project.corpus("jackknifed")
    _run("spacy_depalgos", "jackknife", *files, "--config", project.config("tagger"))


def train(project: Project) -> None:
    _train_parser(project, project.algorithm, reuse=False)


def evaluate(project: Project) -> None:
    output = project.metrics(f"{project.algorithm}.json")
    model = project.pipeline(project.algorithm)
    _run("spacy_depalgos", "evaluate", project.source("test"), model, "--output", output)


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


def _train_parser(project: Project, algorithm: str, reuse: bool = True) -> Path:
    output, dev = project.pipeline(algorithm), project.corpus("dev")
    if algorithm.endswith(SUFFIX):
        inputs = [_train_parser(project, name) for name in (algorithm.removesuffix(SUFFIX), SCORER)]
    else:
        names = load_config(project.config(algorithm))["paths"]
        paths = {name: path for name in names if (path := _provide(project, name))}
        inputs = [project.config(algorithm), *paths.values()]

    def build() -> None:
        if algorithm.endswith(SUFFIX):
            add_scorer(inputs[0], inputs[1], dev, output)
        else:
            _spacy_train(project, algorithm, paths)
        _run("spacy_depalgos", "calibrate", output, dev)

    return make(output, [*inputs, dev], (project.lang, project.seed), build, reuse=reuse)


def _provide(project: Project, name: str) -> Path | None:
    """The value for `paths.NAME`, built if need be; None to leave it as the config has it."""
    if name in _CORPORA:
        return project.corpus(_CORPORA[name])
    if name == "tagger":
        return project.pipeline("tagger")
    if name == "dlm":
        return _build_dlm(project)
    is_trainable = project.config(name.removesuffix(SUFFIX)).exists()
    return _train_parser(project, name) if is_trainable else None


def _build_dlm(project: Project) -> Path:
    baseline, output = _train_parser(project, _DLM_BASELINE), project.trained("text.dlm")
    options = ["--model", baseline, "--order", _DLM_ORDER, "--input-format", "paragraphs"]
    command = ["dlm", "build", project.raw_dir, "-o", output, *options]
    return make(
        output, [baseline, Path(project.raw_dir)], None, lambda: _run("spacy_depalgos", *command)
    )


def _spacy_train(project: Project, name: str, paths: dict[str, Path]) -> None:
    file = project.config(name)
    options = [word for key, path in paths.items() for word in (f"--paths.{key}", path)]
    options += ["--nlp.lang", project.lang, "--system.seed", str(project.seed)]
    options += training_options(load_config(file), project.corpus("train"))
    _run("spacy", "train", file, "--output", project.trained(name), *options)


def _run(module: str, *arguments: Any) -> None:
    print("Running: python -m", module, *arguments, flush=True)
    if status := subprocess.run([sys.executable, "-m", module, *map(str, arguments)]).returncode:
        sys.exit(status)
