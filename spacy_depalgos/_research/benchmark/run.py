"""Train or load our pipelines and their peers, and measure each in a process of its own."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..._catalog.ready import BUNDLED_FOLDER, bundled_names
from ..._training.recipe.processes import ONE_THREAD
from ..._training.recipe.project import Project
from ..._training.recipe.workflow import run_all
from .peers import train_spacy, train_udpipe
from .plot import plot

COLUMNS = {
    "raw_las": ("LAS, raw text", ".2f"),
    "command_words_per_second": ("whole command, words/s", ",.0f"),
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
ROUNDS = 3


def list_systems(
    project: Project, algorithms: str, spacy_model: str, udpipe_model: str
) -> dict[str, tuple[Path, Trainer]]:
    """Each system's model, and how to train it if that is missing."""
    systems: dict[str, tuple[Path, Trainer]] = {
        name: (project.pipeline(name), partial(run_all, replace(project, algorithm=name)))
        for name in algorithms.split(",")
    }
    for name in systems.keys() & bundled_names():
        systems[name] = (BUNDLED_FOLDER / name, None)
    for name, given, model, trainer in (
        ("spaCy", spacy_model, project.pipeline("spacy"), train_spacy),
        ("UDPipe", udpipe_model, project.trained("udpipe") / "model.udpipe", train_udpipe),
    ):
        if name == "UDPipe" and given != "none" and not find_spec("ufal"):
            print("Leaving out UDPipe: install the `benchmark` extra to include it.")
        elif given and given != "none":
            if not Path(given).exists():
                raise ValueError(f"There is no {name} model at {given}.")
            systems[name] = (Path(given), None)
        elif not given:
            systems[name] = (model, partial(trainer, project, model))
    return systems


def table(rows: dict[str, dict[str, Any]]) -> str:
    lines = [["", *(title for title, _ in COLUMNS.values())], ["---", *["---:"] * len(COLUMNS)]]
    for name, row in rows.items():
        lines.append([name, *(_cell(row, key, form) for key, (_, form) in COLUMNS.items())])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _cell(row: dict[str, Any], key: str, form: str) -> str:
    if row.get(key) is None:
        return "not measured"
    extremes = "–".join(format(value, form) for value in row.get(f"{key}_range", ()))
    return format(row[key], form) + (f" ({extremes})" if extremes else "")


def measured(*arguments: object) -> Any:
    """In a new process, because the matrix libraries read ONE_THREAD when they are imported."""
    command = [sys.executable, "-m", f"{__package__}.measure", *map(str, arguments)]
    finished = subprocess.run(command, env={**os.environ, **ONE_THREAD}, stdout=subprocess.PIPE)
    if finished.returncode:  # It has said why.
        sys.exit(finished.returncode)
    return json.loads(finished.stdout)


def benchmark(project: Project, algorithms: str, spacy_model: str, udpipe_model: str) -> None:
    systems = list_systems(project, algorithms, spacy_model, udpipe_model)
    rows: dict[str, dict[str, Any]] = {name: {} for name in systems}
    for name, (model, train) in systems.items():
        if train is not None and not model.exists():
            start = time.perf_counter()
            train()
            rows[name]["training_seconds"] = time.perf_counter() - start
    text = [project.raw_dir] if project.raw_dir else []
    if not text:
        print("Give --vars.raw_dir, some plain text, to time the whole command as well.")
    for name, (model, _) in systems.items():
        rows[name].update(measured(project.source("test"), model, ROUNDS, *text))
    folder, rates = project.metrics(""), measured()
    folder.mkdir(parents=True, exist_ok=True)
    report = json.dumps({"systems": rows, "gflops": rates}, indent=1)
    (folder / "benchmark.json").write_text(report, encoding="utf-8")
    if find_spec("matplotlib"):
        plot(rows, project.treebank, folder / "benchmark.svg")
    print(f"{table(rows)}\nMatrix products, GFLOPS: {rates}\nSettings are in {folder}.")
