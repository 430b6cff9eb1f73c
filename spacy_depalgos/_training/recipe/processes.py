"""Running one of our commands, or another's, as a part of a recipe."""

import os
import subprocess
import sys

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"), "1")


def run_module(module: str, *arguments: object, one_thread: bool = False) -> None:
    """Run `python -m` in a process of its own. If it fails it has said why, and so we just exit."""
    print("Running: python -m", module, *arguments, flush=True)
    command = [sys.executable, "-m", module, *map(str, arguments)]
    environment = {**os.environ, **(ONE_THREAD if one_thread else {})}
    if status := subprocess.run(command, env=environment).returncode:
        sys.exit(status)
