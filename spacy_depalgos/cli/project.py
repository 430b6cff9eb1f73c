"""The `project` command."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

from typer import Argument

_PACKAGE = Path(__file__).parent.parent
# setup.py copies these into the package as _project; a checkout has them at its top.
_FILES = ("project.yml", "configs/*.cfg", "scripts/**/*.py", "assets/demo-*", "assets/README.md")


def project(
    folder: Annotated[Path, Argument(help="A folder that is new or empty.")],
) -> None:
    """Write out a spaCy project, with configs and a demo treebank, to train your own pipelines."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValueError(f"{folder} exists and is not an empty folder. Name a new one.")
    source = _PACKAGE / "_project" if (_PACKAGE / "_project").is_dir() else _PACKAGE.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for file in (file for pattern in _FILES for file in source.glob(pattern)):
            target = scratch / file.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, target)
        for entry in list(Path(scratch).iterdir()):
            entry.rename(folder / entry.name)
    print(f"Wrote {folder}. Try: python -m spacy project run demo {folder}")
