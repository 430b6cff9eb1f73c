"""Checks the project's variables before any time is spent on training."""

from pathlib import Path

from spacy.util import get_lang_class, load_config

from .neural_scores import SUFFIX
from .project import Project


def check(project: Project) -> None:
    files = (project.folder / "configs").glob("*.cfg")
    configs = {file.stem: load_config(file)["paths"] for file in files}
    known = sorted(name for name, paths in configs.items() if "tagger" in paths)
    algorithm = project.algorithm.removesuffix(SUFFIX)
    if algorithm not in known:
        raise ValueError(
            f"There is no configs/{algorithm}.cfg for a parser. Set --vars.algorithm: {known}."
        )
    for part in ("train", "dev", "test"):
        if not project.source(part).is_file():
            raise ValueError(
                f"{project.source(part)} is missing. Point --vars.data_dir and --vars.treebank at "
                "your files, or fetch English EWT with `spacy project assets`."
            )
    try:
        get_lang_class(project.lang)
    except ImportError:
        raise ValueError(
            f"spaCy has no language '{project.lang}'. --vars.lang xx suits any."
        ) from None
    if "dlm" in configs[algorithm]:
        texts = Path(project.raw_dir).rglob("*") if project.raw_dir else ()
        if not any(file.is_file() and file.stat().st_size for file in texts):
            raise ValueError(
                f"'{algorithm}' needs raw text. Set --vars.raw_dir to a folder of plain or gzipped "
                "text files in the treebank's language, with a sentence or paragraph to a line: "
                "a million words or more, and not the treebank's own."
            )
