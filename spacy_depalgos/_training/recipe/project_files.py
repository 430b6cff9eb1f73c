"""What belongs to the training project. setup.py reads this too, before anything is compiled."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

_PATTERNS = ("project.yml", "configs/*.cfg", "assets/demo-*", "assets/README.md")


def project_files(folder: Path) -> Iterator[Path]:
    return (file.relative_to(folder) for pattern in _PATTERNS for file in folder.glob(pattern))


def write_project(folder: Path) -> None:
    package = Path(__file__).parents[2]
    # setup.py copies the project into the package; a checkout has it at its top.
    source = package / "_project" if (package / "_project").is_dir() else package.parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        for file in project_files(source):
            target = scratch / file
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source / file, target)
        # project.yml comes last, and shows that all is there.
        for entry in sorted(Path(scratch).iterdir(), key=Path.is_file):
            if not (folder / entry.name).exists():
                entry.rename(folder / entry.name)
