"""Remaking a file or folder only when what it is made from has changed."""

import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from ..._io.checksums import checksum
from ..._io.files import is_clutter

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"), "1")


def make(
    output: Path,
    inputs: Sequence[Path],
    settings: object,
    build: Callable[[], object],
    *,
    reuse: bool = True,
) -> Path:
    """Call `build`, unless it has made `output` before from the same inputs and settings."""
    # Written last, so that an interrupted run is not taken for a finished one.
    stamp, recipe = output.with_name(f".{output.name}.recipe"), digest(inputs, settings)
    if reuse and output.exists() and stamp.exists() and stamp.read_text("utf-8") == recipe:
        return output
    stamp.unlink(missing_ok=True)
    print(f"\nMaking {output}", flush=True)
    build()
    stamp.write_text(recipe, "utf-8")
    return output


def digest(inputs: Sequence[Path], settings: object) -> str:
    """Return text that changes with the settings and with the files' content, not their dates."""
    files = (
        file
        for path in inputs
        for file in [path, *sorted(path.rglob("*"))]
        if file.is_file() and not is_clutter(file)
    )
    contents = [(str(file), checksum(file)) for file in files]
    return hashlib.sha256(ascii((settings, contents)).encode()).hexdigest()


def run_module(module: str, *arguments: object, one_thread: bool = False) -> None:
    """Run `python -m` in a process of its own. If it fails it has said why, and so we just exit."""
    print("Running: python -m", module, *arguments, flush=True)
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment = {**os.environ, **(ONE_THREAD if one_thread else {})}
    if status := subprocess.run(command, env=environment).returncode:
        sys.exit(status)
