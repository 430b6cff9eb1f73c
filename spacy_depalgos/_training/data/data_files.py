"""Which of the files that a user names are for training, development and testing."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from spacy.util import get_lang_class

from ..._io.files import (
    ANNOTATED_SUFFIXES,
    STANDARD_STREAM,
    content_suffix,
    is_paperwork,
    list_files,
)

Files = dict[str, list[Path]]  # by "train", "dev" and "test"

_WORDS = {
    "train": ("train", "training"),
    "dev": ("dev", "devel", "development", "val", "valid", "validation", "testa"),
    "test": ("test", "testing", "testb"),
}
_PART = rf"(?:^|[-_.])({'|'.join(word for words in _WORDS.values() for word in words)})"
_DATA_SUFFIXES = (*ANNOTATED_SUFFIXES, ".jsonl", ".ndjson")
_SOURCES = "not-to-release"  # where a repository of UD has all its parts once more
_WHOLE = re.compile(rf"{_PART}(?=\.)", re.IGNORECASE)
# As in de_hdt-ud-train-a-1.conllu.
_VOLUME = re.compile(rf"{_PART}(?:[-_](?:[a-z]{{1,3}}|(?:part)?\d+))+(?=\.)", re.IGNORECASE)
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


def volumes_of(whole: Path) -> list[Path]:
    """The file if it exists, or else the volumes that stand beside it in its place."""
    if whole.is_file() or not whole.parent.is_dir():
        return [whole] if whole.is_file() else []
    files = sorted(file for file in whole.parent.iterdir() if file.suffix == whole.suffix)
    return [file for file in files if _VOLUME.search(file.name) and _set_of(file) == whole.stem]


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
    return _WHOLE.search(file.name) or _VOLUME.search(file.name)


def _part_of(file: Path) -> str | None:
    return _part_named(match[1]) if (match := _match(file)) else None


def _part_named(word: str) -> str | None:
    return next((part for part, words in _WORDS.items() if word.lower() in words), None)


def _set_of(file: Path) -> str:
    """The name up to its part, which the volumes of one set have in common."""
    return file.name[: match.end(1)] if (match := _match(file)) else ""


def _files_in(folder: Path) -> list[tuple[str, Path]]:
    """A file is for training, unless its name or that of a folder around it says otherwise."""
    everything = [f for f in list_files(folder) if _SOURCES not in f.relative_to(folder).parts]
    files = [file for file in everything if content_suffix(file) in _DATA_SUFFIXES]
    if other := next((f for f in everything if _is_misnamed(f)), None):
        raise ValueError(
            f"{other} seems to be data, but has no extension of a treebank; name the files to use"
        )
    found = []
    for file in _without_repeats(files):
        around = map(_part_named, reversed(file.relative_to(folder).parts[:-1]))
        found.append((_part_of(file) or next(filter(None, around), "train"), file))
    if not any(part == "train" for part, _ in found):
        names = ", ".join(file.name for file in files) or "no treebank files"
        raise ValueError(
            f"{folder} has no training file, such as NAME-ud-train.conllu, but {names}; to train "
            "on another file, name it"
        )
    return found


def _is_misnamed(file: Path) -> bool:
    """As "valid.txt" is, among IOB files."""
    return (
        content_suffix(file) in (".txt", ".tsv", ".json")
        and not is_paperwork(file)
        and bool(_match(file))
    )


def _without_repeats(files: list[Path]) -> Iterator[Path]:
    wholes = {file.with_name(_set_of(file)): file for file in files if _WHOLE.search(file.name)}
    seen: dict[Path, Path] = {}
    for file in files:
        if match := _match(file):
            first = seen.setdefault(file.with_name(file.name[: match.end()]), file)
            if first != file:
                raise ValueError(
                    f"{file.parent} has two {_part_of(file)} files of one name, {first.name} and "
                    f"{file.name}; keep one of them, or name the files to use"
                )
            # A volume that has been joined to the others already would count twice.
            whole = wholes.get(file.with_name(_set_of(file)), file)
            if whole != file and file.read_bytes().strip() in whole.read_bytes():
                continue
        yield file
