"""The experiments of each paper, and a few of our own. Each module has a `main(arguments)`."""

from collections.abc import Sequence
from importlib import import_module

from ..._training.recipe.project import Project

NAMES = ("astar", "biaffine", "confidence", "dlm", "ensemble", "stepback", "swap", "topdown")
_NAME_OF = {"swap_beam": "swap", "graph": "dlm", "astar_generative": "astar"}


def run_experiment(name: str, arguments: Sequence[str]) -> None:
    if name not in NAMES:
        raise ValueError(f"There are no experiments for '{name}', only for {', '.join(NAMES)}.")
    import_module(f"{__name__}.{name}").main(arguments)


def reproduce(project: Project) -> None:
    name = _NAME_OF.get(project.algorithm, project.algorithm)
    run_experiment(
        name, [project.treebank, *(["--raw-dir", project.raw_dir] if name == "dlm" else [])]
    )
