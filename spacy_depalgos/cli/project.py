"""The `project` command."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument

from .._training.project_files import project_files

_PACKAGE = Path(__file__).parent.parent


def project(
    folder: Annotated[Path, Argument(help="A folder that is new or empty.")],
) -> None:
    """Write out a spaCy project, with configs and a demo treebank, to train your own pipelines."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"{folder} exists and is not an empty folder. Name a new one.")
    # setup.py copies the project into the package; a checkout has it at its top.
    source = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for file in project_files(source):
            target = scratch / file
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / file, target)
        for entry in list(Path(scratch).iterdir()):
            entry.rename(folder / entry.name)
    print(f"Wrote {folder}. Try: python -m spacy project run demo {folder}")
