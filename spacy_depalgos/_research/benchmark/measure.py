"""Measures one model in this process, and prints the figures as JSON.

The arguments are a test file, a model, a number of rounds and perhaps plain text on which to time
the whole command. With none, it measures the rates of the matrix libraries.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from thinc.api import NumpyOps

from ..._evaluation.raw_text import running_text
from ..._evaluation.scoring import Evaluation
from ..._io.files import list_files
from ..._io.text_input import read_chunks, split_lines
from ...treebank.conllu import read_sentences
from ...treebank.sentence import Sentence
from .systems import SpacySystem, UDPipeSystem, open_system

# A command gets what the model parses in so many seconds from gold words, within limits.
_COMMAND_SECONDS, _MOST_WORDS = 15, 2_000_000
_CHARACTERS_PER_WORD = 6


def measure(test: Path, model: Path, rounds: int, raw: Path | None = None) -> dict[str, Any]:
    sentences = list(read_sentences(test))
    gold = [Sentence([], item.words) for item in sentences]
    start = time.perf_counter()
    system = open_system(model)
    load_seconds = time.perf_counter() - start
    outputs, whole, parsing = zip(*(system.run(gold) for _ in range(rounds)))
    scores = Evaluation(gold, outputs[0]).scores()
    words = sum(len(item.words) for item in gold)
    files = [model] if model.is_file() else [file for file in model.rglob("*") if file.is_file()]
    figures = {
        "uas": scores["uas"],
        "las": scores["las"],
        **_spread("words_per_second", [words / seconds for seconds in whole]),
        "words_per_second_without_tagging": words / median(parsing),
        "load_seconds": load_seconds,
        "megabytes": sum(file.stat().st_size for file in files) / 1e6,
        "peak_megabytes": _peak_megabytes(),
        "settings": system.settings(),
    }
    amount = min(_COMMAND_SECONDS * figures["words_per_second"], _MOST_WORDS)
    timed_text = _start_of(raw, amount) if raw else ""
    return figures | _measure_command(system, sentences, timed_text, rounds)


def _measure_command(
    system: SpacySystem | UDPipeSystem, gold: list[Sentence], timed_text: str, rounds: int
) -> dict[str, Any]:
    """Its LAS on the test set's running text, and its speed on `timed_text`, with start-up."""
    with TemporaryDirectory() as folder:
        text, output = Path(folder, "text.txt"), Path(folder, "output.conllu")
        if (command := system.command(text, output)) is None:
            return {}
        text.write_text(running_text(gold), "utf-8")
        _cpu_seconds(command)
        figures = {"raw_las": Evaluation(gold, read_sentences(output)).scores()["las"]}
        if not timed_text:
            return figures
        text.write_text(timed_text, "utf-8")
        times = [_cpu_seconds(command) for _ in range(rounds)]
        with output.open("rb") as lines:
            words = sum(line.partition(b"\t")[0].isdigit() for line in lines)
    return figures | _spread("command_words_per_second", [words / seconds for seconds in times])


def _start_of(raw: Path, words: float) -> str:
    """By characters, since some scripts have no spaces."""
    paragraphs, left = [], words * _CHARACTERS_PER_WORD
    for line in (line for file in list_files(raw) for line in split_lines(read_chunks(file))):
        paragraphs.append(line)
        if (left := left - len(line)) <= 0:
            break
    return "\n\n".join(paragraphs)


def _cpu_seconds(command: list[str]) -> float:
    start, before = time.perf_counter(), os.times()
    if (finished := subprocess.run(command, capture_output=True, text=True)).returncode:
        sys.exit(finished.stderr)
    after = os.times()
    cpu = after.children_user + after.children_system
    # Windows does not count the time of children.
    return cpu - before.children_user - before.children_system or time.perf_counter() - start


def _spread(name: str, values: Sequence[float]) -> dict[str, Any]:
    return {name: median(values), f"{name}_range": [min(values), max(values)]}


def _peak_megabytes() -> float | None:
    # On Linux, getrusage would count the peak of the process that started this one.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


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


if __name__ == "__main__":
    if sys.argv[1:]:
        test, model, rounds, *text = sys.argv[1:]
        print(json.dumps(measure(Path(test), Path(model), int(rounds), *map(Path, text))))
    else:
        print(json.dumps(matrix_rates()))
