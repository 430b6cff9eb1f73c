"""Trains a bundled pipeline as its manifest says, and copies it into the package."""

from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

import spacy
from spacy.language import Language
from spacy.lookups import load_lookups

from .._core import storage
from .._core.outputs import atomic_folder
from .manifest import Manifest, read_manifest
from .packaging import write_description
from .project import Project
from .teacher_source import teacher_tokenizer
from .workflow import run_all

TARGET = Path("spacy_depalgos/bundled")


def bundle(project: Project, name: str = "en") -> None:
    """Without raw text there is no teacher, and the pipeline learns from the treebank alone."""
    manifest = read_manifest(name)
    teacher = project.teacher or (manifest.variables.get("teacher", "") if project.raw_dir else "")
    project = replace(project, **{**manifest.variables, "teacher": teacher})
    write_bundle(resolve_name(manifest.recipe)(project), name, project)


def run_workflow(project: Project) -> Path:
    run_all(project)
    return project.pipeline(project.algorithm)


def rescore(project: Project, name: str = "en") -> None:
    """For a bundled pipeline of which some part has changed."""
    manifest = read_manifest(name)
    write_description(TARGET / name, manifest, replace(project, **manifest.variables))
    _check_size(TARGET / name, manifest)


def write_bundle(model: Path, name: str, project: Project) -> None:
    manifest = read_manifest(name)
    if not project.raw_dir:
        manifest = replace(manifest, sources=[u for u in manifest.sources if not u.needs_text])
    with atomic_folder(TARGET / name) as folder:
        _clean_copy(spacy.load(model), manifest).to_disk(folder)
        write_description(folder, manifest, replace(project, **manifest.variables))
        _inflate(folder, manifest.max_bytes)
        _check_size(folder, manifest)
    print(f"Wrote {TARGET / name}: {_size(TARGET / name) / 1e6:.1f} MB.")


def _clean_copy(trained: Language, manifest: Manifest) -> Language:
    """Through bytes, so that no training path or treebank word reaches the config or vocabulary."""
    if manifest.tokenizer:
        settings = {"tokenizer": {"@tokenizers": manifest.tokenizer}}
        nlp = spacy.blank(str(trained.lang), config={"nlp": settings})
    else:
        nlp = teacher_tokenizer(trained)
    if manifest.lookups:
        nlp.vocab.lookups = load_lookups(str(nlp.lang), manifest.lookups)
    nlp.batch_size = nlp.config["nlp"]["batch_size"] = manifest.batch_size
    for name, component in trained.pipeline:
        config = dict(trained.get_pipe_config(name))
        copy = nlp.add_pipe(config.pop("factory"), name, config=config)
        copy.from_bytes(component.to_bytes(exclude=["vocab"]))  # type: ignore[attr-defined]
    return nlp


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())


def _check_size(folder: Path, manifest: Manifest) -> None:
    if (size := _size(folder)) > manifest.max_bytes:
        raise ValueError(f"The pipeline has {size} bytes; the limit is {manifest.max_bytes}.")


def _inflate(folder: Path, max_bytes: int) -> None:
    """Store as many models uncompressed as fit: they load sooner, and wheels compress anyway."""
    for file in sorted(folder.glob("*/model")):
        packed = file.read_bytes()
        plain = storage.pack(storage.unpack(packed), compress=False)
        if _size(folder) + len(plain) - len(packed) <= max_bytes:
            file.write_bytes(plain)
