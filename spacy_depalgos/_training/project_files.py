"""What belongs to the training project. setup.py reads this too, before anything is compiled."""

from collections.abc import Iterator
from pathlib import Path

_PATTERNS = ("project.yml", "configs/*.cfg", "assets/demo-*", "assets/README.md")


def project_files(folder: Path) -> Iterator[Path]:
    return (file.relative_to(folder) for pattern in _PATTERNS for file in folder.glob(pattern))
