"""Trains a bundled pipeline, and copies it into the package with its credits and licence."""

from dataclasses import replace
from pathlib import Path

import spacy
from spacy.language import Language

from .._core import storage
from .._core.outputs import atomic_folder
from .project import Project
from .tokenizer_choice import ENGLISH
from .workflow import run_all

TARGET = Path("spacy_depalgos/bundled")
MAX_BYTES = 15_000_000
# The algorithm of each, and how many words the teacher labels for it.
_RECIPES = {"en": ("swap_beam", 1_100_000), "en_neural": ("neural", 2_400_000)}
_VERSIONS = {"en": "2.0.0", "en_neural": "2.1.0"}
TREEBANK = "https://github.com/UniversalDependencies/UD_English-EWT"
_EWT = {"name": "UD English EWT r2.16", "url": TREEBANK, "license": "CC BY-SA 4.0"}
_TEACHING = [
    {"name": "English Wikipedia", "author": "its contributors", "license": "CC BY-SA"},
    {"name": "Open American National Corpus", "author": "the ANC project", "license": "free use"},
    {"name": "Schema-Guided Dialogue", "author": "Rastogi and others", "license": "CC BY-SA 4.0"},
    {"name": "Product reviews", "author": "Bing Liu and others", "license": "CC BY 4.0"},
    {"name": "FacebookAI/roberta-base", "author": "Liu and others 2019", "license": "MIT"},
]
LICENCE = f"""\
The weights in this folder were trained on the Universal Dependencies English Web Treebank,
release 2.16 ({TREEBANK}), annotated by
Natalia Silveira, Timothy Dozat, Christopher Manning, Sebastian Schuster and others
(Silveira et al. 2014, "A Gold Standard Dependency Corpus for English").

The treebank's annotations and these weights are licensed under Creative Commons
Attribution-ShareAlike 4.0 International: https://creativecommons.org/licenses/by-sa/4.0/
"""
_TAUGHT = """
They were also trained on model-labelled text: the first four sources below, as parsed by a teacher
that was fine-tuned on that treebank from the fifth.

""" + "".join("- {name}, by {author} ({license})\n".format(**source) for source in _TEACHING)


def read_files(folder: Path) -> dict[Path, bytes]:
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder): file.read_bytes() for file in files}


def bundle(project: Project, name: str = "en") -> None:
    """Without raw text there is no teacher, and the pipeline learns from the treebank alone."""
    if not TARGET.parent.is_dir():
        raise ValueError("A bundled pipeline can only be rebuilt in a checkout of spacy-depalgos.")
    if name not in _RECIPES:
        raise ValueError(f"--vars.bundled must be one of {list(_RECIPES)}, not '{name}'.")
    algorithm, raw_words = _RECIPES[name]
    project = replace(
        project,
        algorithm=algorithm,
        treebank="en_ewt",
        lang="en",
        tokenizer="learned",
        teacher=project.teacher or ("teacher" if project.raw_dir else ""),
        raw_words=raw_words,
    )
    run_all(project)
    write_bundle(project.pipeline(project.algorithm), name, bool(project.teacher))


def write_bundle(model: Path, name: str, has_teacher: bool) -> None:
    nlp = _clean_copy(spacy.load(model), keep_tokenizer=name != "en")
    nlp.meta.update(
        name="depalgos_ewt" + name.removeprefix("en"),
        version=_VERSIONS[name],
        description="Sentences, tags, lemmas and dependency trees, with UD labels.",
        license="CC BY-SA 4.0",
        sources=[_EWT, *_TEACHING * has_teacher],
        spacy_version=">=3.8.0,<3.9.0",
        spacy_git_version="",
    )
    with atomic_folder(TARGET / name) as folder:
        nlp.to_disk(folder)
        (folder / "LICENSE").write_text(LICENCE + _TAUGHT * has_teacher, encoding="utf-8")
        size = _inflate(folder, sum(map(len, read_files(folder).values())))
        if size > MAX_BYTES:
            raise ValueError(f"The pipeline has {size} bytes; the limit is {MAX_BYTES}.")
    print(f"Wrote {TARGET / name}: {size / 1e6:.1f} MB.")


def _clean_copy(trained: Language, keep_tokenizer: bool) -> Language:
    """Through bytes, so that no training path or treebank word reaches the config or vocabulary."""
    tokenizer = trained.config["nlp"]["tokenizer"] if keep_tokenizer else ENGLISH
    nlp = spacy.blank("en", config={"nlp": {"batch_size": 64, "tokenizer": tokenizer}})
    if keep_tokenizer:
        nlp.tokenizer.from_bytes(trained.tokenizer.to_bytes())  # type: ignore[union-attr]
    for name, component in trained.pipeline:
        config = dict(trained.get_pipe_config(name))
        copy = nlp.add_pipe(config.pop("factory"), name, config=config)
        copy.from_bytes(component.to_bytes())  # type: ignore[attr-defined]
    return nlp


def _inflate(folder: Path, size: int) -> int:
    """Store as many models uncompressed as fit: they load sooner, and wheels compress anyway."""
    for file in sorted(folder.glob("*/model")):
        packed = file.read_bytes()
        plain = storage.pack(storage.unpack(packed), compress=False)
        if size + len(plain) - len(packed) <= MAX_BYTES:
            size += file.write_bytes(plain) - len(packed)
    return size
