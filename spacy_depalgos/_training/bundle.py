"""Copy a pipeline trained on English EWT into the package, with its credit and licence."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import spacy

from .._core import storage
from .project import Project
from .workflow import run_all

TARGET = Path("spacy_depalgos/bundled/en")
MAX_BYTES = 15_000_000
TREEBANK = "https://github.com/UniversalDependencies/UD_English-EWT"
LICENCE = f"""\
The weights in this folder were trained on the Universal Dependencies English Web Treebank,
release 2.16 ({TREEBANK}), annotated by
Natalia Silveira, Timothy Dozat, Christopher Manning, Sebastian Schuster and others
(Silveira et al. 2014, "A Gold Standard Dependency Corpus for English").

The treebank's annotations and these weights are licensed under Creative Commons
Attribution-ShareAlike 4.0 International: https://creativecommons.org/licenses/by-sa/4.0/
"""


def read_files(folder: Path) -> dict[Path, bytes]:
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder): file.read_bytes() for file in files}


def bundle(project: Project) -> None:
    if not TARGET.parent.parent.is_dir():
        raise ValueError(
            "The bundled pipeline can only be rebuilt in a checkout of spacy-depalgos."
        )
    project = replace(project, algorithm="swap_beam", treebank="en_ewt", lang="en")
    run_all(project)
    nlp = spacy.blank("en", config={"nlp": {"batch_size": 64}})
    trained = spacy.load(project.pipeline(project.algorithm))
    # Through bytes, so that no training path or treebank word reaches the config or vocabulary.
    for name, component in trained.pipeline:
        config = dict(trained.get_pipe_config(name))
        copy = nlp.add_pipe(config.pop("factory"), name, config=config)
        copy.from_bytes(component.to_bytes())  # type: ignore[attr-defined]
    nlp.meta.update(
        name="depalgos_ewt",
        version="1.0.0",
        description="Sentence splitter, tagger and dependency parser, with UD labels.",
        license="CC BY-SA 4.0",
        sources=[{"name": "UD English EWT r2.16", "url": TREEBANK, "license": "CC BY-SA 4.0"}],
        spacy_version=">=3.8.0,<3.9.0",
        spacy_git_version="",
    )
    with tempfile.TemporaryDirectory() as scratch:
        fresh = Path(scratch, "en")
        nlp.to_disk(fresh)
        # Inflating would take a fifth of the time to load, and git and wheels compress anyway.
        for file in fresh.glob("*/model"):
            file.write_bytes(storage.pack(storage.unpack(file.read_bytes()), compress=False))
        (fresh / "LICENSE").write_text(LICENCE, encoding="utf-8")
        files = read_files(fresh)
        size = sum(map(len, files.values()))
        if size > MAX_BYTES:
            raise ValueError(f"The pipeline has {size} bytes; the limit is {MAX_BYTES}.")
        if files == read_files(TARGET):
            print(f"{TARGET} is unchanged.")
            return
        shutil.rmtree(TARGET, ignore_errors=True)
        shutil.copytree(fresh, TARGET)
    print(f"Wrote {TARGET}: {size / 1e6:.1f} MB.")
