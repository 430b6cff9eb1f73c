"""Check the project's variables before any time is spent on training."""

import sys
from pathlib import Path

from neural import SUFFIX
from spacy.util import get_lang_class, load_config


def find_problem(
    algorithm: str, treebank: str, lang: str, data_dir: str, raw_dir: str
) -> str | None:
    configs = {file.stem: load_config(file)["paths"] for file in Path("configs").glob("*.cfg")}
    known = sorted(name for name, paths in configs.items() if "tagger" in paths)
    algorithm = algorithm.removesuffix(SUFFIX)
    if algorithm not in known:
        return f"There is no configs/{algorithm}.cfg for a parser. Set --vars.algorithm: {known}."
    for part in ("train", "dev", "test"):
        file = Path(data_dir) / f"{treebank}-ud-{part}.conllu"
        if not file.is_file():
            return (
                f"{file} is missing. Point --vars.data_dir and --vars.treebank at your files, or "
                "fetch English EWT with `spacy project assets`."
            )
    try:
        get_lang_class(lang)
    except ImportError:
        return f"spaCy has no language '{lang}'. --vars.lang xx suits any."
    if "dlm" in configs[algorithm]:
        files = Path(raw_dir).rglob("*") if raw_dir else ()
        if not any(file.is_file() and file.stat().st_size for file in files):
            return (
                f"'{algorithm}' needs raw text. Set --vars.raw_dir to a folder of plain or gzipped "
                "text files in the treebank's language, with a sentence or paragraph to a line: "
                "a million words or more, and not the treebank's own."
            )
    return None


if __name__ == "__main__":
    sys.exit(find_problem(*sys.argv[1:]))
