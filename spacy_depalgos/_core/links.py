"""Lets the pipelines of one package share a model's file, since a wheel cannot hold symbolic links.

Where NAME is missing, the text file NAME.link has the relative path of the file that stands for it.
"""

import os
from pathlib import Path

SUFFIX = ".link"


def replace_with_link(file: Path, target: Path) -> None:
    _link_of(file).write_bytes(Path(os.path.relpath(target, file.parent)).as_posix().encode())
    file.unlink()


def follow(file: Path) -> Path:
    """The file itself, unless a link stands in its place."""
    link = _link_of(file)
    if file.exists() or not link.is_file():
        return file
    target = file.parent / link.read_text("utf-8", "replace").strip()
    if not target.is_file():
        raise ValueError(
            f"{link} leads to a file of another pipeline, which is missing. A pipeline that shares "
            "files cannot be copied alone: load it in its package, and save it with nlp.to_disk."
        )
    return target


def linked_files(folder: Path) -> list[Path]:
    """The files of other pipelines that this one reads."""
    return [follow(link.with_suffix("")) for link in sorted(folder.rglob(f"*{SUFFIX}"))]


def _link_of(file: Path) -> Path:
    return file.with_name(file.name + SUFFIX)
