"""What the `train` command does: the workflow in a project of its own, or adapting a pipeline."""

from dataclasses import replace
from pathlib import Path

from spacy.util import load_config

from ..._io.files import unless_foreign
from ..._io.locks import lock_output
from ..._io.work_folders import claim_work_folder, remove_work_folder
from ..._text.tokenizer.word_lists import MECAB_SUFFIX
from ..adapting.command import Adapt
from ..adapting.trials import Base
from .destination import Destination
from .input_copies import InputCopies
from .project import Project
from .project_files import write_project
from .workflow import run_all

# Any of these is worth keeping after a failure.
_COSTLY = ("training", "corpus/*/labelled*")


def train_into(project: Project, output: Path) -> None:
    """The work is kept in OUTPUT.work until it has ended well, so that a second run goes on."""
    folder = unless_foreign(Path(f"{output.resolve()}.work"))
    files = [file for some in (*(project.files or {}).values(), project.labelled) for file in some]
    named = filter(
        None, (project.raw_dir, project.teacher, project.lexicon, project.word_list, project.base)
    )
    with lock_output(output):
        destination = Destination(output)
        claim_work_folder(folder, [*files, *(name for name in named if Path(name).exists())])
        copies = InputCopies(folder / "inputs")
        try:
            project = _with_copies(replace(project, folder=folder), copies, output)
            destination.fill(_adapt(project, output) if project.base else _train(project))
        except BaseException as error:
            if not any(path for pattern in _COSTLY for path in folder.glob(pattern)):
                remove_work_folder(folder)
            if type(error) is ValueError:
                error.args = (copies.with_origins(str(error)),)
            raise
        remove_work_folder(folder)


def _with_copies(project: Project, copies: InputCopies, output: Path) -> Project:
    files = {part: list(map(copies.lasting, some)) for part, some in (project.files or {}).items()}
    raw = project.raw_dir

    def copied(name: str) -> str:
        if not (name and Path(name).exists()):
            return name
        encoding = None if Path(name).suffix == MECAB_SUFFIX else project.encoding
        return str(copies.text(Path(name), encoding, output))

    return replace(
        project,
        files=files,
        labelled=list(map(copies.lasting, project.labelled)),
        raw_dir=raw and str(copies.text(Path(raw), project.encoding, output)),
        lexicon=copied(project.lexicon),
        word_list=copied(project.word_list),
    )


def _adapt(project: Project, output: Path) -> Path:
    base = Base(project.base, project.raw, project.seed)
    folder, name = project.folder / "adapted", output.resolve().name
    Adapt(output=folder, base=base, data=project.data, name=name).run()
    return folder


def _train(project: Project) -> Path:
    if not (project.folder / "project.yml").exists():
        write_project(project.folder)
    run_all(project)
    pipeline = project.pipeline(project.algorithm)
    config = load_config(pipeline / "config.cfg")
    config["paths"].update(dict.fromkeys(set(config["paths"]) - {"encoder"}))
    config.to_disk(pipeline / "config.cfg", interpolate=False)
    return pipeline
