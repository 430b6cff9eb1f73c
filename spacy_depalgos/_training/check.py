"""Checks the project's variables before any time is spent on training."""

from spacy.util import get_lang_class, load_config

from .._core.files import list_files
from .._core.loading import load_pipeline
from .capabilities import assigned_by
from .neural_scores import split_algorithm
from .project import Project
from .tokenizer_choice import CHOICES


def check(project: Project) -> None:
    files = (project.folder / "configs").glob("*.cfg")
    configs = {file.stem: load_config(file) for file in files}
    known = sorted(name for name, config in configs.items() if "token.head" in assigned_by(config))
    algorithm = split_algorithm(project.algorithm)[0]
    if algorithm not in known:
        raise ValueError(
            f"There is no configs/{algorithm}.cfg for a parser. Set --vars.algorithm "
            f"(--algorithm) to one of {known}."
        )
    if not project.source("train").is_file():
        raise ValueError(
            f"{project.source('train')} is missing. Point --vars.data_dir and --vars.treebank at "
            "your files, or fetch English EWT with `spacy project assets`."
        )
    if project.tokenizer not in CHOICES:
        raise ValueError(f"--vars.tokenizer must be one of {CHOICES}, not '{project.tokenizer}'.")
    if project.raw_words < 1:
        raise ValueError(f"--vars.raw_words must be at least 1, not {project.raw_words}.")
    if project.teacher and project.teacher not in known:
        load_pipeline(project.teacher)
    try:
        get_lang_class(project.lang)
    except ImportError:
        raise ValueError(
            f"spaCy has no language '{project.lang}'. --vars.lang (--lang) xx suits any."
        ) from None
    texts = list_files(project.raw_dir) if project.raw_dir else []
    if ("dlm" in configs[algorithm]["paths"] or project.teacher) and not any(
        file.stat().st_size for file in texts
    ):
        user = "A teacher" if project.teacher else f"'{algorithm}'"
        raise ValueError(
            f"{user} needs raw text. Set --vars.raw_dir (--raw) to a folder of plain or gzipped "
            "text files in the treebank's language, with a sentence or paragraph to a line: "
            "a million words or more, and not the treebank's own."
        )
