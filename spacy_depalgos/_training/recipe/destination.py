"""The folder that `train` leaves its pipeline in.

The folder itself stays, since a shell may stand in it, and so does whatever is saved there
during the run.
"""

import os
import shutil
import warnings
from contextlib import suppress
from itertools import count
from pathlib import Path

from spacy.util import load_config

from ..._io.files import is_clutter, list_entries
from ..._io.outputs import check_outputs
from ..._io.work_folders import claim_work_folder, remove_work_folder
from ..adapting.naming import LICENCE, NOTE_OPENING

_CONFIG = "config.cfg"
_ARRIVING = ".arriving"


class Destination:
    """An earlier pipeline may be replaced, but nothing else."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        if folder.is_dir():
            remove_work_folder(folder / _ARRIVING)
        _check(folder)
        self._earlier = {path: _stamp(path) for path in folder.rglob("*") if not is_clutter(path)}

    def fill(self, pipeline: Path) -> None:
        """With a copy of a saved pipeline. If that cannot be made, the earlier one stays whole."""
        is_new, arriving = not self._folder.exists(), self._folder / _ARRIVING
        try:
            claim_work_folder(arriving)
            shutil.copytree(pipeline, arriving / "pipeline")
            self._remove_earlier()
            _move_entries(arriving / "pipeline", self._folder)
        finally:
            remove_work_folder(arriving)
            if is_new:
                with suppress(OSError):
                    self._folder.rmdir()

    def _remove_earlier(self) -> None:
        # Without its config no part of a pipeline loads, so that goes first and comes last.
        for path in sorted(self._earlier, key=lambda p: (p.name == _CONFIG, p), reverse=True):
            if _is_folder(path):
                with suppress(OSError):  # It stays if it holds something new.
                    path.rmdir()
            elif os.path.lexists(path) and _stamp(path) == self._earlier[path]:
                path.unlink()


def _check(folder: Path) -> None:
    is_pipeline = (folder / _CONFIG).is_file() and (folder / "meta.json").is_file()
    if folder.exists() and not (folder.is_dir() and (is_pipeline or not list_entries(folder))):
        raise ValueError(f"{folder} exists and is neither empty nor a pipeline; name a new folder")
    check_outputs({"--output": folder / "meta.json"})
    if is_pipeline:
        components = load_config(folder / _CONFIG).get("nlp", {}).get("pipeline", ())
        own = {_CONFIG, "meta.json", "tokenizer", "vocab", *components}
        own.update(f"{name}.json" for name in components)  # as spaCy's sentencizer saves itself
        if (licence := folder / LICENCE).is_file() and licence.read_bytes().startswith(
            NOTE_OPENING.encode()
        ):
            own.add(LICENCE)
        if others := [entry.name for entry in list_entries(folder) if entry.name not in own]:
            raise ValueError(f"{folder} holds {others[0]} beside a pipeline; name a new folder")


def _stamp(path: Path) -> tuple[int, int, int]:
    status = path.lstat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _move_entries(source: Path, target: Path) -> None:
    for entry in sorted(source.iterdir(), key=lambda entry: entry.name == _CONFIG):
        place = target / entry.name
        if entry.is_dir() and _is_folder(place):
            _move_entries(entry, place)
            continue
        if os.path.lexists(place):
            names = (place.with_name(f"{place.name}.kept-{number}") for number in count(1))
            kept = place.rename(next(name for name in names if not os.path.lexists(name)))
            warnings.warn(f"{place} was written during the run, and is now {kept}", stacklevel=1)
        entry.rename(place)
