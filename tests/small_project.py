"""For tests of `train`: small models, and a tiny treebank."""

import re
from pathlib import Path

import tiny_language

from spacy_depalgos._training.recipe.project_files import write_project


def shrink_configs(folder, width=16):
    for file in folder.glob("configs/*.cfg"):
        text = re.sub(r"table_bits = \d+", "table_bits = 16", file.read_text())
        file.write_text(re.sub(r"width = \d+", f"width = {width}", text))


def use_small_models(monkeypatch, width=16):
    def write_small_project(folder):
        write_project(folder)
        shrink_configs(folder, width)

    monkeypatch.setattr(
        "spacy_depalgos._training.recipe.train_command.write_project", write_small_project
    )


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding=encoding)
    return name


def write_treebank(name, count=20, seed=0):
    return write(name, tiny_language.conllu(count, seed))


def with_column(conllu, number, value):
    """Every word has this value in the column, which counts from 1."""
    return re.sub(rf"(?m)^(\d+\t(?:[^\t]*\t){{{number - 2}}})[^\t]*", rf"\g<1>{value}", conllu)
