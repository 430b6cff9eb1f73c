"""Compares a run's data with the files that its manifest pins."""

import hashlib
import warnings
from collections.abc import Iterable
from pathlib import Path

from .._io.files import list_files
from .._io.text_input import read_chunks
from .._training.multilingual.corpora import SharedTeacher
from .._training.recipe.project import Project
from .manifest import Manifest


def text_checksum(file: Path) -> str:
    """Return the SHA-256 of the file's text, which is the same however it is compressed."""
    digest = hashlib.sha256()
    for chunk in read_chunks(file):
        digest.update(chunk.encode())
    return digest.hexdigest()


def input_files(projects: Iterable[Project]) -> list[Path]:
    files: list[Path] = []
    for project in projects:
        files += (file for part in ("train", "dev", "test") for file in project.sources(part))
        files += project.training_files([*project.related, *project.joined])
        corpora = (
            SharedTeacher.read(project.shared_teacher).corpora if project.shared_teacher else ()
        )
        # What another parser has labelled is no text, and differs from run to run.
        files += project.training_files([corpus.name for corpus in corpora if corpus.has_trees])
        files += list_files(project.raw_dir) if project.raw_dir else []
    return list(dict.fromkeys(files))


def compare_inputs(manifest: Manifest, projects: Iterable[Project]) -> None:
    """Warn of any difference. Other data is allowed, but the credits may then be untrue."""
    if not manifest.inputs:
        return
    given = {text_checksum(file): file for file in input_files(projects)}
    pinned = {pin.sha256: name for name, pin in manifest.inputs.items()}
    others = [f"{file} (sha256 {key})" for key, file in given.items() if key not in pinned]
    missing = [name for key, name in pinned.items() if key not in given]
    for files, what in ((others, "does not pin"), (missing, "pins, and this run lacks")):
        if files:
            warnings.warn(
                f"The manifest {what}: {', '.join(files)}. Bring its `inputs` and `sources` up to "
                "date before you share the pipeline.",
                stacklevel=1,
            )
