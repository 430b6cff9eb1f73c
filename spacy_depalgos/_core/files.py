"""Finding input files, and naming files in messages."""

import errno
import os
from collections.abc import Collection
from pathlib import Path

STANDARD_STREAM = "-"
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz")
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
)
DOCBIN_SUFFIX = ".spacy"
ANNOTATED_SUFFIXES = (*TREEBANK_SUFFIXES, DOCBIN_SUFFIX)
WORK_MARKER = ".depalgos-work"
# What the file managers of macOS and Windows leave in any folder that they show.
_CLUTTER = (".ds_store", "desktop.ini", "thumbs.db")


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


def list_entries(folder: Path) -> list[Path]:
    """Its own files and folders, sorted."""
    return sorted(entry for entry in folder.iterdir() if not is_clutter(entry))


def is_work_folder(folder: Path) -> bool:
    return (folder / WORK_MARKER).is_file()


def lies_in(path: str | Path, folder: str | Path) -> bool:
    """Whether the path is the folder or is inside it, by its name or by where its links lead."""
    named = Path(os.path.realpath(Path(path).parent), Path(path).name)
    places = (Path(os.path.normpath(named)), Path(os.path.realpath(path)))
    return any(place.is_relative_to(os.path.realpath(folder)) for place in places)


def list_files(path: str | Path, suffixes: Collection[str] | None = None) -> list[Path]:
    """The file itself, or a folder's visible files at any depth (with these suffixes), sorted.

    Our own work folders below it are left out.
    """
    path = Path(path)
    if str(path) == STANDARD_STREAM:
        return [path]
    if not path.exists():
        raise FileNotFoundError(errno.ENOENT, "no such file or folder", str(path))
    if not path.is_dir():
        return [path]
    entries = list(path.rglob("*"))
    work = {entry.parent for entry in entries if entry.name == WORK_MARKER} - {path}
    files = sorted(
        file
        for file in entries
        if file.is_file()
        and not is_clutter(file)
        and (not work or work.isdisjoint(file.parents))
        and not any(part.startswith(".") for part in file.relative_to(path).parts)
        and (suffixes is None or content_suffix(file) in suffixes)
    )
    if not files:
        wanted = f" ending in {', '.join(sorted(suffixes))}" if suffixes else ""
        raise ValueError(f"{path}: this folder has no files{wanted}")
    return files
