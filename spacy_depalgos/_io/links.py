"""Lets the pipelines of one package share a model's file in a checkout, by a symbolic link.

A tool that copies a pipeline, as pip and `spacy package` do, then takes the file itself. Where a
system has no such links, git leaves a text file with the relative path. Stored packages may have
that text in NAME.link.
"""

import os
from pathlib import Path

_SUFFIX = ".link"
_UPWARD, _LONGEST_PATH = b"../", 1000


def replace_with_link(file: Path, target: Path) -> None:
    relative = Path(os.path.relpath(target, file.parent)).as_posix()
    file.unlink()
    if os.name == "nt":
        file.write_text(relative, "utf-8")
    else:
        file.symlink_to(relative)


def follow(file: Path) -> Path:
    """The file itself, unless a text with another's path stands in its place."""
    link = file if file.exists() else file.with_name(file.name + _SUFFIX)
    if not _holds_path(link):
        return file
    target = file.parent / link.read_text("utf-8", "replace").strip()
    if not target.is_file():
        raise ValueError(
            f"{link} leads to a file of another pipeline, which is missing. A pipeline that shares "
            "files cannot be copied alone: load it in its package, and save it with nlp.to_disk."
        )
    return target


def linked_files(folder: Path) -> list[Path]:
    """The files of other pipelines that this one reads through such texts."""
    links = filter(_holds_path, sorted(folder.rglob("*")))
    return [follow(link.with_name(link.name.removesuffix(_SUFFIX))) for link in links]


def _holds_path(file: Path) -> bool:
    is_short = file.is_file() and file.stat().st_size < _LONGEST_PATH
    return is_short and file.read_bytes().startswith(_UPWARD)
