"""The `experiment` command."""

from typing import Annotated

from typer import Argument

from .._research.experiments import NAMES, run_experiment


def experiment(
    name: Annotated[str, Argument(help=f"One of {', '.join(NAMES)}.")],
    arguments: Annotated[
        list[str] | None, Argument(help="The treebank and options; `NAME -h` lists them.")
    ] = None,
) -> None:
    """Rerun a paper's experiments in a project folder, and print their tables."""
    run_experiment(name, arguments or [])
