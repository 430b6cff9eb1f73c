"""The `project` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from .._io.files import list_entries
from .._training.recipe.project_files import write_project


def project(
    folder: Annotated[Path, Argument(help="A folder that is new or empty.")],
) -> None:
    """Write out a spaCy project, with configs and a demo treebank, to train your own pipelines."""
    if folder.exists() and (not folder.is_dir() or list_entries(folder)):
        raise ValueError(f"{folder} exists and is not an empty folder. Name a new one.")
    write_project(folder)
    print(f"Wrote {folder}. Try: python -m spacy project run demo {folder}")
