"""Which of the files that a user names are for training, development and testing."""

import re
from collections.abc import Sequence
from pathlib import Path

from spacy.util import get_lang_class

from .._core.files import STANDARD_STREAM, content_suffix
from ..treebank.docs import ANNOTATED_SUFFIXES

Files = dict[str, list[Path]]  # by "train", "dev" and "test"

_PART = r"(?:^|[-_.])(train|dev|test)"
_WHOLE = re.compile(rf"{_PART}(?=\.)", re.IGNORECASE)
# As in de_hdt-ud-train-a-1.conllu.
_PIECE = re.compile(rf"{_PART}(?:[-_](?:[a-z]{{1,3}}|(?:part)?\d+))+(?=\.)", re.IGNORECASE)
# UD names some treebanks by a code that stands for several of spaCy's languages.
_LANGUAGE_OF = {"no_bokmaal": "nb", "no_nynorsk": "nn", "no_nynorsklia": "nn"}


def find_files(data: Sequence[Path]) -> Files:
    """From UD folders and single files. Among several files, each is what its name says, unless
    that leaves nothing to train on."""
    found: list[tuple[str, Path]] = []
    for path in data:
        if path.is_dir():
            found += _files_in(path)
        elif path.exists() or str(path) == STANDARD_STREAM:
            found.append((_part_of(path) or "train", path))
        else:
            raise FileNotFoundError(2, "no such file or folder", str(path))
    has_training_file = any(part == "train" for part, _ in found)
    files: Files = {}
    for part, file in {file.resolve(): (part, file) for part, file in found}.values():
        files.setdefault(part if has_training_file else "train", []).append(file)
    return files


def pieces_of(whole: Path) -> list[Path]:
    """The file if it exists, or else the pieces that stand beside it in its place."""
    if whole.is_file() or not whole.parent.is_dir():
        return [whole] * whole.is_file()
    files = sorted(file for file in whole.parent.iterdir() if file.suffix == whole.suffix)
    return [file for file in files if _PIECE.search(file.name) and _set_of(file) == whole.stem]


def guess_language(files: Sequence[Path]) -> str:
    """The code that starts the names of UD files, if they agree and spaCy knows it, or "xx"."""
    languages = set(map(_language_of, files))
    return languages.pop() if len(languages) == 1 else "xx"


def _language_of(file: Path) -> str:
    match = re.match(r"(([a-z]{2,3})_\w+)-ud-", file.name)
    try:
        return (match and get_lang_class(_LANGUAGE_OF.get(match[1], match[2])).lang) or "xx"
    except ImportError:
        return "xx"


def _match(file: Path) -> re.Match[str] | None:
    return _WHOLE.search(file.name) or _PIECE.search(file.name)


def _part_of(file: Path) -> str | None:
    return match[1].lower() if (match := _match(file)) else None


def _set_of(file: Path) -> str:
    """The name up to its part, which the pieces of one set have in common."""
    return file.name[: match.end(1)] if (match := _match(file)) else ""


def _files_in(folder: Path) -> list[tuple[str, Path]]:
    treebanks = sorted(
        f
        for f in folder.iterdir()
        if f.is_file() and content_suffix(f) in ANNOTATED_SUFFIXES and f.name[0] != "."
    )
    # Pieces that have been joined already would count twice.
    joined = {_set_of(file) for file in treebanks if _WHOLE.search(file.name)}
    named: dict[str, tuple[str, Path]] = {}
    for file in treebanks:
        match = _match(file)
        if match is None or (match.re is _PIECE and _set_of(file) in joined):
            continue
        part, first = named.setdefault(file.name[: match.end()], (match[1].lower(), file))
        if first != file:
            raise ValueError(
                f"{folder} has two {part} files of one name, {first.name} and {file.name}; keep "
                "one of them, or name the files to use"
            )
    if len(treebanks) == 1 and not named:
        return [("train", treebanks[0])]
    if not any(part == "train" for part, _ in named.values()):
        found = ", ".join(file.name for file in treebanks) or "no treebank files"
        raise ValueError(
            f"{folder} has no training file, such as NAME-ud-train.conllu, but {found}; to train "
            "on another file, name it"
        )
    return list(named.values())
