"""Folders for unfinished work. We delete only those that hold our marker."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from .files import WORK_MARKER, is_work_folder, lies_in, list_entries
from .outputs import naming_errors

_NOTE = (
    "spacy-depalgos keeps unfinished work in this folder, and deletes it when the work is done.\n"
)


def claim_work_folder(folder: Path, inputs: Iterable[str | Path] = ()) -> bool:
    """Make the folder, or take up the one that an earlier run left, and say whether it is new.

    Raise if it is somebody else's, or holds one of the `inputs`, which would be deleted with it.
    """
    for path in inputs:
        if lies_in(path, folder):
            raise ValueError(
                f"{path} is inside {folder}, which this run would use for its work and then "
                "delete; move it, or name another output"
            )
    if is_work_folder(folder):
        return False
    if folder.is_symlink() or (folder.exists() and (not folder.is_dir() or list_entries(folder))):
        raise ValueError(
            f"{folder} is in the way: this run would keep its work there, and did not make it; "
            "move it, or name another output"
        )
    with naming_errors(folder, always=True):
        folder.mkdir(parents=True, exist_ok=True)
        (folder / WORK_MARKER).write_text(_NOTE, encoding="utf-8")
    return True


def remove_work_folder(folder: Path) -> None:
    """Delete the folder if it is ours. The marker goes last, in case this is interrupted."""
    if not is_work_folder(folder):
        return
    for entry in folder.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        elif entry.name != WORK_MARKER:
            entry.unlink()
    (folder / WORK_MARKER).unlink()
    if not folder.is_symlink():
        folder.rmdir()
