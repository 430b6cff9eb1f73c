"""The `workflow` command, which is what project.yml calls."""

from enum import Enum
from pkgutil import resolve_name
from typing import Annotated, Any

from typer import Argument, Option

from .._io.files import list_files
from .._network.encoders.device import using_gpu
from .._training.recipe.project import Project

# Each step, and its module.
_HOMES = {
    "check": "_training.recipe.check",
    **dict.fromkeys(
        ("convert", "tagger", "jackknife", "train", "evaluate", "package"),
        "_training.recipe.workflow",
    ),
    "reproduce": "_research.experiments",
    "benchmark": "_research.benchmark.run",
    "bundle": "_release.bundle",
    "rescore": "_release.bundle",
    "stack": "_release.bundle",
}
Step = Enum("Step", {name: name for name in _HOMES})  # type: ignore[misc]


def _unquote(value: str) -> str:
    """On Windows, `spacy project run` leaves the quotes of project.yml on each argument."""
    is_quoted = len(value) > 1 and value[0] == value[-1] == '"'
    return value[1:-1] if is_quoted else value


Variable = Annotated[str, Option(callback=_unquote)]


def workflow(
    step: Annotated[Step, Argument()],
    algorithm: Variable = Project.algorithm,
    treebank: Variable = Project.treebank,
    lang: Variable = Project.lang,
    data_dir: Variable = Project.data_dir,
    raw_dir: Variable = Project.raw_dir,
    seed: int = Project.seed,
    package_version: Variable = Project.package_version,
    tokenizer: Variable = Project.tokenizer,
    teacher: Variable = Project.teacher,
    raw_words: int = Project.raw_words,
    encoder: Variable = Project.encoder,
    scheduler: Variable = Project.scheduler,
    lexicon: Variable = Project.lexicon,
    word_list: Variable = Project.word_list,
    benchmark_algorithms: Variable = Project.algorithm,
    spacy_model: Variable = "",
    udpipe_model: Variable = "",
    bundled: Variable = "en",
    labelled: Variable = "",
    gpu_id: Annotated[int, Option(min=-1)] = -1,
) -> None:
    """Run one step of project.yml in the current folder. The options are its variables."""
    project = Project(
        algorithm=algorithm,
        treebank=treebank,
        lang=lang,
        data_dir=data_dir,
        raw_dir=raw_dir,
        seed=seed,
        package_version=package_version,
        tokenizer=tokenizer,
        teacher=teacher,
        raw_words=raw_words,
        encoder=encoder,
        scheduler=scheduler,
        lexicon=lexicon,
        word_list=word_list,
        labelled=list_files(labelled) if labelled else (),
    )
    name = step.value
    run: Any = resolve_name(f"spacy_depalgos.{_HOMES[name]}:{name}")
    more = {
        "benchmark": [benchmark_algorithms, spacy_model, udpipe_model],
        **dict.fromkeys(("bundle", "rescore", "stack"), [bundled]),
    }
    with using_gpu(gpu_id):
        run(project, *more.get(name, ()))
