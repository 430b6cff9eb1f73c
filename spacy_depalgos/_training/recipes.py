"""Remaking a file or folder only when what it is made from has changed."""

from collections.abc import Callable, Sequence
from pathlib import Path


def make(
    output: Path,
    inputs: Sequence[Path],
    settings: object,
    build: Callable[[], object],
    *,
    reuse: bool = True,
) -> Path:
    """Call `build`, unless it has made `output` before from the same inputs and settings."""
    files = (file for path in inputs for file in [path, *sorted(path.rglob("*"))])
    recipe = ascii((settings, [(str(file), file.stat().st_mtime_ns) for file in files]))
    # Written last, so that an interrupted run is not taken for a finished one.
    stamp = output.with_name(f".{output.name}.recipe")
    if reuse and output.exists() and stamp.exists() and stamp.read_text("utf-8") == recipe:
        print(f"Using {output}, which is up to date.", flush=True)
        return output
    stamp.unlink(missing_ok=True)
    build()
    stamp.write_text(recipe, "utf-8")
    return output
