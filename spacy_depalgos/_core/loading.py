"""Loading a bundled pipeline, or whichever a command's --model names."""

import gc
import hashlib
import platform
import threading
import zlib
from functools import cache, lru_cache
from importlib import metadata
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

BUNDLED = "en"
PACKAGE = Path(__file__).parent.parent
BUNDLED_FOLDER = PACKAGE / "bundled"
_MAX_NEW_STRINGS = 150_000
_worker = threading.local()


def bundled_names() -> list[str]:
    return sorted(path.parent.name for path in BUNDLED_FOLDER.glob("*/config.cfg"))


def load(lang: str = "en", **options: Any) -> Language:
    """Load a bundled pipeline. `options`, such as `config` or `exclude`, go to `spacy.load`."""
    available = bundled_names()
    if lang not in available:
        raise ValueError(
            f"No pipeline is bundled for {lang!r}, only for {available}. Train one with "
            "`python -m spacy_depalgos train`, and open it with spacy.load."
        )
    if lang == BUNDLED:
        # Its saved rules are those of its config, which spaCy has built already by then.
        exclude = options.get("exclude", [])
        options["exclude"] = ["tokenizer", *([exclude] if isinstance(exclude, str) else exclude)]
    return spacy.load(BUNDLED_FOLDER / lang, **options)


def load_pipeline(name: str, *, confidence: bool = False) -> Language:
    """Load a bundled pipeline, a folder or an installed package.

    `confidence` turns on that setting of the last component that has it.
    """
    nlp = _load(name, {})
    if not confidence:
        return nlp
    able = [pipe for pipe in nlp.pipe_names if "confidence" in nlp.get_pipe_config(pipe)]
    if not able:
        raise ValueError(
            f"--confidence needs a depalgos parser; {name} has only: {', '.join(nlp.pipe_names)}"
        )
    if nlp.get_pipe_config(able[-1])["confidence"]:
        return nlp
    return _load(name, {"components": {able[-1]: {"confidence": True}}})


def worker_pipeline(name: str, *, confidence: bool = False, version: str = "") -> Language:
    """This thread's copy of a pipeline, kept from one shard to the next.

    A vocabulary remembers every word it meets, so the copy is replaced when it has grown large.
    `version` keeps a worker from using a stale copy, or other files that lie under the same name.
    """
    key = (name, confidence, version)
    if getattr(_worker, "key", None) != key or len(_worker.nlp.vocab.strings) > _worker.limit:
        if getattr(_worker, "key", None):
            _worker.key = _worker.nlp = None
            gc.collect()
        nlp = load_pipeline(name, confidence=confidence)
        if version and pipeline_version(name) != version:
            raise ValueError(
                f"the pipeline {name} that a worker on {platform.node()} finds is not the one "
                "that this run began with; put the same files there, and run the command again"
            )
        _worker.nlp, _worker.key = nlp, key
        _worker.limit = len(nlp.vocab.strings) + _MAX_NEW_STRINGS
    return _worker.nlp


def portable_name(name: str) -> str:
    """A name for the pipeline that holds in a worker with another working folder."""
    return str(Path(name).resolve()) if _is_folder(name) else name


@cache
def package_version() -> str:
    return metadata.version("spacy-depalgos")


def pipeline_version(name: str) -> str:
    """A checksum of the pipeline's files, which is the same wherever they lie; "" if none do."""
    if _is_folder(name):
        folder = Path(name)
    elif name in bundled_names():
        folder = BUNDLED_FOLDER / name
    elif spacy.util.is_package(name):
        folder = spacy.util.get_package_path(name)
    else:
        return "blank" if name.startswith("blank:") else ""
    files = (f for f in folder.rglob("*") if f.is_file() and f.suffix != ".pyc")
    entries = sorted(
        (file.relative_to(folder).as_posix(), _checksum(file, _stamp(file))) for file in files
    )
    return hashlib.sha256(ascii(entries).encode()).hexdigest()


def _stamp(file: Path) -> tuple[int, ...]:
    status = file.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@lru_cache(maxsize=256)
def _checksum(file: Path, stamp: tuple[int, ...]) -> tuple[int, int]:
    checksum = 0
    with file.open("rb") as stream:
        while data := stream.read(1 << 20):
            checksum = zlib.crc32(data, checksum)
    return stamp[0], checksum


def _is_folder(name: str) -> bool:
    return (Path(name) / "config.cfg").is_file()


def _load(name: str, config: dict[str, Any]) -> Language:
    try:
        if name in bundled_names() and not _is_folder(name):
            return load(name, config=config)
        return spacy.load(name, config=config)
    except Exception as error:  # A damaged pipeline can fail in any of its components' readers.
        raise ValueError(f"cannot load the pipeline {name}: {error}") from error
