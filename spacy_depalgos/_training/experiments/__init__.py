"""Run the experiments of the paper behind an algorithm. Each script has more options."""

import subprocess
import sys
from pathlib import Path

SCRIPT_OF = {"swap_beam": "swap", "graph": "dlm", "astar_generative": "astar"}


def run_experiments(algorithm: str, treebank: str, raw_dir: str) -> int | str:
    script = Path("scripts/experiments", f"{SCRIPT_OF.get(algorithm, algorithm)}.py")
    if not script.exists():
        return f"There are no experiments for '{algorithm}'."
    options = ["--raw-dir", raw_dir] if script.stem == "dlm" else []
    return subprocess.run([sys.executable, script, treebank, *options]).returncode


if __name__ == "__main__":
    sys.exit(run_experiments(*sys.argv[1:]))
