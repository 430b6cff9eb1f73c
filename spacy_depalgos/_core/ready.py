"""Where a pipeline's name leads. Every function and command that takes a name asks here."""

from pathlib import Path

from spacy.util import get_package_path, is_package

BUNDLED = "en"
BUNDLED_FOLDER = Path(__file__).parent.parent / "bundled"


def bundled_names() -> list[str]:
    return sorted(config.parent.name for config in BUNDLED_FOLDER.glob("*/config.cfg"))


def path(name: str = BUNDLED) -> Path:
    """The folder of a ready pipeline, for `spacy.load` and other tools that take a model's path."""
    available = bundled_names()
    if name not in available:
        raise ValueError(
            f"No pipeline is bundled for {name!r}, only for {available}. Train one with "
            "`python -m spacy_depalgos train`, and open it with spacy.load."
        )
    return BUNDLED_FOLDER / name


def is_ready(name: str) -> bool:
    """Whether a command's --model means a ready pipeline. A folder of that name comes first."""
    return name in bundled_names() and not _is_folder(name)


def find_folder(name: str) -> Path | None:
    """The files of what a command's --model names: a folder, a ready pipeline or a package."""
    if is_ready(name):
        return path(name)
    if _is_folder(name):
        return Path(name)
    return get_package_path(name) if is_package(name) else None


def portable_name(name: str) -> str:
    """A name for the pipeline that holds in a worker with another working folder."""
    return str(Path(name).resolve()) if _is_folder(name) else name


def _is_folder(name: str) -> bool:
    return (Path(name) / "config.cfg").is_file()
