"""Finding input files, and naming files in messages."""

import errno
import getpass
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

STANDARD_STREAM = "-"
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz", ".zst")
TREEBANK_SUFFIXES = (
    ".conllu",
    ".conllup",
    ".cupt",
    ".conll-u",
    ".conll",
    ".conllx",
    ".tab",
    ".malt",
    ".dp",
    ".iob",
    ".iob2",
    ".bio",
)
RECORD_SUFFIXES = (".jsonl", ".ndjson", ".json")
DOCBIN_SUFFIX = ".spacy"
ANNOTATED_SUFFIXES = (*TREEBANK_SUFFIXES, DOCBIN_SUFFIX)
WORK_MARKER = ".depalgos-work"
# What the file managers of macOS and Windows leave in any folder that they show.
_CLUTTER = (".ds_store", "desktop.ini", "thumbs.db")
# What stands beside the data in a treebank's folder. Its releases repeat each part as plain text.
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|contributing|changelog)(\.\w+)?|stats\.xml|eval\.log|.+-ud-.+\.txt",
    re.IGNORECASE,
)


def display_name(path: str | Path) -> str:
    """What messages and output call this input. Bytes that are not UTF-8 are shown as escapes."""
    if str(path) == STANDARD_STREAM:
        return "standard input"
    return os.fsencode(path).decode("utf-8", "backslashreplace")


def content_suffix(path: str | Path) -> str:
    """The extension in lower case, looking past that of a compressor: ".txt" for "A.TXT.gz"."""
    path = Path(Path(path).name.lower())
    return Path(path.stem).suffix if path.suffix in COMPRESSION_SUFFIXES else path.suffix


def is_clutter(path: Path) -> bool:
    return path.name.lower() in _CLUTTER or path.name.startswith("._")


def is_paperwork(path: Path) -> bool:
    return bool(_PAPERWORK.fullmatch(path.name))


def list_entries(folder: Path) -> list[Path]:
    """Its own files and folders, sorted."""
    return sorted(entry for entry in folder.iterdir() if not is_clutter(entry))


def is_work_folder(folder: Path) -> bool:
    return os.path.isfile(folder / WORK_MARKER)


def lies_in(path: str | Path, folder: str | Path) -> bool:
    """Whether the path is the folder or is inside it, by its name or by where its links lead."""
    named = Path(os.path.realpath(Path(path).parent), Path(path).name)
    places = (Path(os.path.normpath(named)), Path(os.path.realpath(path)))
    return any(place.is_relative_to(os.path.realpath(folder)) for place in places)


def list_files(path: str | Path, suffixes: Collection[str] | None = None) -> list[Path]:
    """The file itself, or a folder's visible files at any depth (with these suffixes), sorted.

    Links are followed, and our own work folders below it are left out. Raise for anything in it
    that cannot be read.
    """
    path = Path(path)
    if str(path) == STANDARD_STREAM:
        return [path]
    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, "no such file or folder", str(path))
    if not path.is_dir():
        return [path]
    files = [f for f in _walk(path, set()) if suffixes is None or content_suffix(f) in suffixes]
    if not files:
        wanted = f" ending in {', '.join(sorted(suffixes))}" if suffixes else ""
        raise ValueError(f"{path}: this folder has no files{wanted}")
    if special := next((file for file in files if not file.is_file()), None):
        raise ValueError(f"{special} is a pipe or a device; name it by itself, or move it")
    return files


def _walk(folder: Path, visited: set[Path]) -> Iterator[Path]:
    """Unlike `Path.rglob`, it passes over no folder in silence. Each is entered once."""
    visited.add(folder.resolve())
    for entry in list_entries(folder):
        if entry.name.startswith("."):
            continue
        if not entry.exists():
            raise FileNotFoundError(errno.ENOENT, "this link leads to nothing", str(entry))
        if not entry.is_dir():
            yield entry
        elif entry.resolve() not in visited and not is_work_folder(entry):
            yield from _walk(entry, visited)


def unless_foreign(folder: Path) -> Path:
    """The folder, or one of this user's own beside it if another user's run has left it there."""
    if folder.is_dir() and not os.access(folder, os.W_OK):
        return own_variant(folder)
    return folder


def own_variant(path: Path) -> Path:
    return path.with_suffix(f".{getpass.getuser()}{path.suffix}")
