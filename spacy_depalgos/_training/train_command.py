"""What the `train` command does: the workflow in a project of its own, or adapting a pipeline."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

from spacy.util import get_lang_class, load_config

from .._core.files import content_suffix
from .._core.outputs import atomic_folder, check_outputs
from ..treebank.docs import ANNOTATED_SUFFIXES
from .project import Project
from .project_files import write_project
from .workflow import run_all

_PARTS = ("train", "dev", "test")
_PART = re.compile(rf"(?:^|[-_.])({'|'.join(_PARTS)})(?=\.)", re.IGNORECASE)


def find_files(data: Path) -> dict[str, Path]:
    """The train, dev and test files of a UD folder, or one file to train on."""
    if not data.exists():
        raise FileNotFoundError(2, "no such file or folder", str(data))
    if not data.is_dir():
        return {"train": data}
    treebanks = sorted(
        f
        for f in data.iterdir()
        if f.is_file() and content_suffix(f) in ANNOTATED_SUFFIXES and f.name[0] != "."
    )
    files: dict[str, Path] = {}
    for file in treebanks:
        if (match := _PART.search(file.name)) and files.setdefault(match[1].lower(), file) != file:
            raise ValueError(
                f"{data} has two {match[1]} files, {files[match[1].lower()].name} and {file.name}; "
                "keep one treebank to a folder, or name the file to train on"
            )
    if len(treebanks) == 1 and not files:
        return {"train": treebanks[0]}
    if "train" not in files:
        found = ", ".join(file.name for file in treebanks) or "no treebank files"
        raise ValueError(
            f"{data} has no training file, such as NAME-ud-train.conllu, but {found}; to train on "
            "another file, name it"
        )
    return files


def guess_language(train: Path) -> str:
    """The code that starts the name of a UD file, if spaCy knows it; otherwise "xx"."""
    match = re.match(r"([a-z]{2,3})_\w+-ud-", train.name)
    try:
        return (match and get_lang_class(match[1]).lang) or "xx"
    except ImportError:
        return "xx"


def check_output(output: Path) -> None:
    """An earlier pipeline may be replaced, but nothing else."""
    is_pipeline = (output / "config.cfg").is_file() and (output / "meta.json").is_file()
    if output.exists() and not (output.is_dir() and (is_pipeline or not any(output.iterdir()))):
        raise ValueError(f"{output} exists and is neither empty nor a pipeline; name a new folder")
    check_outputs({"--output": output / "meta.json"})
    if is_pipeline:
        own = {
            "config.cfg",
            "meta.json",
            "tokenizer",
            "vocab",
            *load_config(output / "config.cfg")["nlp"]["pipeline"],
        }
        if others := sorted(entry.name for entry in output.iterdir() if entry.name not in own):
            raise ValueError(f"{output} holds {others[0]} beside a pipeline; name a new folder")


def train_whole(project: Project, output: Path) -> None:
    """The work is kept in OUTPUT.work until it has ended well, so that a second run goes on."""
    folder = Path(f"{output.resolve()}.work")
    if not (folder / "project.yml").exists():
        if folder.exists() and any(folder.iterdir()):
            raise ValueError(f"{folder} is in the way; move it, or name another output")
        write_project(folder)
    project = replace(project, folder=folder)
    try:
        run_all(project)
    except BaseException:
        if not (folder / "training").exists():
            shutil.rmtree(folder)
        raise
    with atomic_folder(output) as fresh:
        shutil.copytree(project.pipeline(project.algorithm), fresh, dirs_exist_ok=True)
        config = load_config(fresh / "config.cfg")
        config["paths"].update(dict.fromkeys(set(config["paths"]) - {"encoder"}))
        config.to_disk(fresh / "config.cfg", interpolate=False)
    shutil.rmtree(folder)
