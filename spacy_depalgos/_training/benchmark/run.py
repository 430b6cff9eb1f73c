"""Train or load our pipelines and their peers, and measure each in a process of its own."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from peers import python, train_spacy, train_udpipe
from plot import plot
from thinc.api import NumpyOps

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"), "1")
COLUMNS = {
    "uas": ("UAS", ".2f"),
    "las": ("LAS", ".2f"),
    "words_per_second": ("words/s", ",.0f"),
    "words_per_second_without_tagging": ("without tagging", ",.0f"),
    "load_seconds": ("load, s", ".2f"),
    "megabytes": ("size, MB", ".1f"),
    "peak_megabytes": ("peak memory, MB", ".0f"),
    "training_seconds": ("training, s", ".0f"),
}
Trainer = Callable[[], None] | None


def list_systems(options: argparse.Namespace) -> dict[str, tuple[Path, Trainer]]:
    """Each system's model, and how to train it if that is missing."""
    folder, data = Path("training", options.treebank), options.data_dir / options.treebank
    names = ("treebank", "lang", "data_dir", "raw_dir")
    variables = [f"--vars.{name}={getattr(options, name)}" for name in names if vars(options)[name]]
    workflow = partial(python, "-m", "spacy", "project", "run", "all", ".", *variables)
    systems: dict[str, tuple[Path, Trainer]] = {
        name: (folder / name / "model-best", partial(workflow, "--vars.algorithm", name))
        for name in options.algorithms.split(",")
    }
    spacy_model, udpipe_model = folder / "spacy/model-best", folder / "udpipe/model.udpipe"
    train, dev = (Path(f"{data}-ud-{part}.conllu") for part in ("train", "dev"))
    for name, given, model, trainer in (
        ("spaCy", options.spacy, spacy_model, partial(train_spacy, options.treebank, options.lang)),
        ("UDPipe", options.udpipe, udpipe_model, partial(train_udpipe, train, dev)),
    ):
        if name == "UDPipe" and given != "none" and not find_spec("ufal"):
            print("Leaving out UDPipe: install the `benchmark` extra to include it.")
        elif given and given != "none":
            if not Path(given).exists():
                sys.exit(f"There is no {name} model at {given}.")
            systems[name] = (Path(given), None)
        elif not given:
            systems[name] = (model, partial(trainer, model))
    return systems


def matrix_rates() -> dict[str, float]:
    """GFLOPS of Thinc's BLIS, which spaCy's networks use, and of NumPy: BLIS suits few CPUs."""
    left, right = np.ones((2, 768, 768), dtype=np.float32)
    rates = {}
    for name, multiply in (("Thinc's BLIS", NumpyOps().gemm), ("NumPy", np.matmul)):
        start = time.process_time()
        for _ in range(20):
            multiply(left, right)  # type: ignore[operator]
        rates[name] = round(20 * 2 * 768**3 / (time.process_time() - start) / 1e9, 1)
    return rates


def table(rows: dict[str, dict[str, Any]]) -> str:
    lines = [["", *(title for title, _ in COLUMNS.values())], ["---", *["---:"] * len(COLUMNS)]]
    for name, row in rows.items():
        cells = (format(row[key], form) if key in row else "" for key, (_, form) in COLUMNS.items())
        lines.append([name, *cells])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main() -> None:
    if any(os.environ.get(name) != value for name, value in ONE_THREAD.items()):
        # The matrix libraries read these when they are imported.
        command = [sys.executable, *sys.argv]
        sys.exit(subprocess.run(command, env={**os.environ, **ONE_THREAD}).returncode)
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("algorithms", "treebank", "lang"):
        parser.add_argument(name)
    parser.add_argument("data_dir", type=Path)
    for name in ("--raw-dir", "--spacy", "--udpipe"):
        parser.add_argument(name, default="")
    parser.add_argument("--rounds", default="3")
    options = parser.parse_args()
    systems = list_systems(options)
    rows: dict[str, dict[str, Any]] = {name: {} for name in systems}
    for name, (model, train) in systems.items():
        if train is not None and not model.exists():
            start = time.perf_counter()
            train()
            rows[name]["training_seconds"] = time.perf_counter() - start
    test = options.data_dir / f"{options.treebank}-ud-test.conllu"
    for name, (model, _) in systems.items():
        command = [sys.executable, str(Path(__file__).with_name("measure.py")), test, str(model)]
        output = subprocess.check_output([*command, options.rounds])
        rows[name].update(json.loads(output))
    folder, rates = Path("metrics", options.treebank), matrix_rates()
    folder.mkdir(parents=True, exist_ok=True)
    report = json.dumps({"systems": rows, "gflops": rates}, indent=1)
    (folder / "benchmark.json").write_text(report, encoding="utf-8")
    if find_spec("matplotlib"):
        plot(rows, options.treebank, folder / "benchmark.svg")
    print(f"{table(rows)}\nMatrix products, GFLOPS: {rates}\nSettings are in {folder}.")


if __name__ == "__main__":
    main()
