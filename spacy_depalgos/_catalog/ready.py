"""Where a pipeline's name leads. Every function and command that takes a name asks here.

A ready pipeline is bundled, or is a folder of that name inside a package of its own. The index
knows the packages of pipelines/, installed or not; any other announces itself by an entry point.
"""

import json
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from spacy.util import get_package_path, is_package

from .installing import how_to_install

BUNDLED = "en"
BUNDLED_FOLDER = Path(__file__).parent.parent / "bundled"
INDEX = "index"
ENTRY_POINTS = "spacy_depalgos_pipelines"


def default_pipeline(algorithm: str | None) -> str:
    """An algorithm needs a network, which the usual pipeline lacks."""
    return BUNDLED if algorithm is None else "en_neural"


def bundled_names() -> list[str]:
    return sorted(config.parent.name for config in BUNDLED_FOLDER.glob("*/config.cfg"))


def read_index() -> dict[str, dict[str, Any]]:
    """For each package, what the meta.json of each of its pipelines says of licence and scores."""
    files = sorted((BUNDLED_FOLDER / INDEX).glob("*.json"))
    return {file.stem: json.loads(file.read_bytes()) for file in files}


def packaged_names() -> dict[str, str]:
    """Each ready pipeline that is not bundled, and its package."""
    indexed = {name: package for package, names in read_index().items() for name in names}
    return indexed | {e.name: e.module for e in metadata.entry_points(group=ENTRY_POINTS)}


def path(name: str = BUNDLED) -> Path:
    """The folder of a ready pipeline, for `spacy.load` and other tools that take a model's path."""
    if (folder := ready_folder(name)) is not None:
        return folder
    if (place := _place(name)) is None:
        raise ValueError(
            f"There is no ready pipeline for {name!r}, only for "
            f"{[*bundled_names(), *packaged_names()]}. Train one with "
            "`python -m spacy_depalgos train`, and open it with spacy.load."
        )
    raise ValueError(f"The pipeline {name!r} is not installed. {how_to_install(place[0])}")


def ready_folder(name: str) -> Path | None:
    """None if there is no such ready pipeline, or if it is not installed."""
    if (bundled := _unaliased(name)) in bundled_names():
        return BUNDLED_FOLDER / bundled
    if (place := _place(name)) is None:
        return None
    spec = find_spec(place[0])
    folder = Path(spec.origin).with_name(place[1]) if spec and spec.origin else None
    return folder if folder and _is_folder(folder) else None


def is_ready(name: str) -> bool:
    """Whether a command's --model means a ready pipeline. A folder of that name comes first."""
    return not _is_folder(name) and (
        _unaliased(name) in bundled_names() or _place(name) is not None
    )


def find_folder(name: str) -> Path | None:
    """The files of what a command's --model names: a folder, a ready pipeline or a package."""
    if is_ready(name):
        return ready_folder(name)
    if _is_folder(name):
        return Path(name)
    return get_package_path(name) if is_package(name) else None


def portable_name(name: str) -> str:
    """A name for the pipeline that holds in a worker with another working folder."""
    return str(Path(name).resolve()) if _is_folder(name) else name


def _unaliased(name: str) -> str:
    """en_depalgos_web is the package by which spaCy finds en_web."""
    return name.replace("_depalgos_", "_", 1)


def _place(name: str) -> tuple[str, str] | None:
    """The package and the pipeline in it. A package's own name stands for its first pipeline."""
    places = [(package, pipeline) for pipeline, package in packaged_names().items()]
    return next((place for place in places if name in place), None)


def _is_folder(name: str | Path) -> bool:
    return (Path(name) / "config.cfg").is_file()
