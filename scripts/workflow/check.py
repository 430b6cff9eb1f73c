"""Check the project's variables before any time is spent on training."""

import sys
from pathlib import Path

from spacy.util import get_lang_class, load_config


def find_problem(
    algorithm: str, treebank: str, lang: str, data_dir: str, raw_dir: str
) -> str | None:
    known = sorted(path.stem for path in Path("configs").glob("*.cfg"))
    if algorithm not in known:
        return f"There is no configs/{algorithm}.cfg. Set --vars.algorithm to one of {known}."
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
    if "dlm" in load_config(f"configs/{algorithm}.cfg")["paths"]:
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
