"""Time pipelines through each interface that users call.

    python scripts/measure_speed.py TEXT MODEL... [--cases call pipe] [--words 20000 200000]

TEXT has a paragraph to a line. Each run is in a new process, so that no cache knows its words, and
is timed by the clock, so the cores must be idle. With `--against PYTHON`, that interpreter's copy
of the package takes turns with this one. Peak memory is given on Unix only.
"""

import argparse
import json
import pickle
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, islice, takewhile
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import spacy
from spacy.language import Language

import spacy_depalgos

SHORT = range(8, 13)  # words between spaces
MOST_CALLS, TREES_IN_A_LIST = 1000, 5
Case = Callable[[str, Path], float]


def load(model: str, **settings: Any) -> Language:
    folder = spacy_depalgos.path(model) if not Path(model).is_dir() else Path(model)
    components = spacy.util.load_config(folder / "config.cfg")["components"]
    config = {
        f"components.{name}.{key}": value
        for key, value in settings.items()
        for name in components
        if key in components[name]
    }
    nlp = spacy.load(folder, config=config)
    nlp("Warm up.")
    return nlp


def lines_of(file: Path) -> Iterator[str]:
    """One at a time, since a new process starts from its parent's peak memory."""
    with file.open(encoding="utf-8") as lines:
        yield from filter(None, map(str.strip, lines))


def call(model: str, work: Path, passes: int = 1) -> float:
    """Sentences a second. In a second pass the words are known."""
    nlp, sentences = load(model), list(lines_of(work / "sentences.txt"))
    for _ in range(passes):
        start = time.perf_counter()
        for sentence in sentences:
            nlp(sentence)
    return len(sentences) / (time.perf_counter() - start)


def pipe(
    model: str,
    work: Path,
    read: Callable[[Language, Any], Any] = lambda nlp, doc: None,
    file: str = "text.txt",
    n_process: int = 1,
    **settings: Any,
) -> float:
    nlp, texts, tokens = load(model, **settings), list(lines_of(work / file)), 0
    start = time.perf_counter()
    for doc in nlp.pipe(texts, n_process=n_process):
        read(nlp, doc)
        tokens += len(doc)
    return tokens / (time.perf_counter() - start)


def list_trees(nlp: Any, doc: Any) -> list:
    return [nlp.get_pipe("parser").nbest(sentence, TREES_IN_A_LIST) for sentence in doc.sents]


def run_command(line: str, model: str, work: Path) -> None:
    with TemporaryDirectory(dir=work) as out:
        arguments = [word.format(model=model, work=work, out=out) for word in line.split()]
        # Elsewhere, so that a checkout does not stand in for the interpreter's own copy.
        program = [sys.executable, "-m", "spacy_depalgos", *arguments]
        if (run := subprocess.run(program, cwd=out, capture_output=True)).returncode:
            sys.exit(run.stderr.decode(errors="replace"))


def command(line: str, model: str, work: Path) -> float:
    """Start-up counts too."""
    words = sum(row.split("\t")[0].isdigit() for row in lines_of(work / "trees.conllu"))
    start = time.perf_counter()
    run_command(line, model, work)
    return words / (time.perf_counter() - start)


def pickling(model: str, work: Path) -> float:
    """Round trips a second."""
    nlp, start = load(model), time.perf_counter()
    pickle.loads(pickle.dumps(nlp))
    return 1 / (time.perf_counter() - start)


PARSE = "parse {work}/text.txt -m {model} -o "
CASES: dict[str, Case] = {
    "call": call,
    "call_known": partial(call, passes=2),
    "pipe": pipe,
    "pipe_short": partial(pipe, file="sentences.txt"),
    "threads": partial(pipe, n_threads=2),
    "processes": partial(pipe, n_process=2),
    "confidence": partial(pipe, confidence=True),
    "nbest": partial(pipe, read=list_trees),
    "noun_chunks": partial(pipe, read=lambda nlp, doc: list(doc.noun_chunks)),
    "pickle": pickling,
    "parse": partial(command, PARSE + "{out}/out.conllu"),
    "parse_spacy": partial(command, PARSE + "{out}/out.spacy"),
    "evaluate": partial(command, "evaluate {work}/trees.conllu {model}"),
    "convert": partial(command, "convert {work}/trees.conllu {out}/out.spacy"),
    "train": partial(command, "train {work}/trees.conllu --lang xx -o {out}/pipeline"),
}


def prepare(text: Path, words: int, model: str, work: Path) -> None:
    """Write the start of the text, its trees, and its sentences of about ten words."""
    totals = accumulate((len(line.split()) for line in lines_of(text)), initial=0)
    wanted = zip(takewhile(lambda total: total < words, totals), lines_of(text))
    (work / "text.txt").write_text("\n\n".join(line for _, line in wanted), "utf-8")
    run_command(PARSE + "{work}/trees.conllu", model, work)
    rows = (row.partition("# text = ")[2] for row in lines_of(work / "trees.conllu"))
    short = islice((row for row in rows if len(row.split()) in SHORT), MOST_CALLS)
    (work / "sentences.txt").write_text("\n".join(short), "utf-8")


def run_case(case: str, model: str, work: str) -> None:
    warnings.simplefilter("ignore")
    rate, megabytes = CASES[case](model, Path(work)), 0
    if sys.platform != "win32":
        import resource

        who = resource.RUSAGE_CHILDREN if CASES[case] in COMMANDS else resource.RUSAGE_SELF
        megabytes = resource.getrusage(who).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    print(json.dumps([rate, megabytes]))


COMMANDS = [case for case in CASES.values() if getattr(case, "func", None) is command]


def measure(python: str, case: str, model: str, work: Path) -> list[float]:
    line = [python, __file__, "--run", case, model, str(work)]
    return json.loads(subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout)


def spread(values: list[float], form: str) -> str:
    return f"{median(values):{form}} ({min(values):{form}}–{max(values):{form}})"


def report(case: str, model: str, work: Path, rounds: int, against: str | None) -> str:
    pythons = [sys.executable, *filter(None, [against])]
    runs = [[measure(python, case, model, work) for python in pythons] for _ in range(rounds)]
    rates = [run[0][0] for run in runs]
    line = f"{spread(rates, ',.0f' if min(rates) > 100 else '.2f')} a second"
    line += f", {max(run[0][1] for run in runs)} MB"
    if against:
        line += f", {spread([ours[0] / theirs[0] for ours, theirs in runs], '.2f')} times as fast"
    return line


def main() -> None:
    cli = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    cli.add_argument("text", type=Path)
    cli.add_argument("models", nargs="+", help="ready pipelines, or folders")
    cli.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    cli.add_argument("--words", nargs="+", type=int, default=[20_000, 200_000])
    cli.add_argument("--rounds", type=int, default=5)
    cli.add_argument("--against", metavar="PYTHON")
    options = cli.parse_args()
    for name in options.models:
        model = str(Path(name).resolve()) if Path(name).is_dir() else name
        for words in options.words:
            with TemporaryDirectory() as work:
                prepare(options.text, words, model, Path(work))
                for case in options.cases:
                    line = report(case, model, Path(work), options.rounds, options.against)
                    print(f"{name}, {words:,} words, {case}: {line}", flush=True)


if __name__ == "__main__":
    run_case(*sys.argv[2:]) if sys.argv[1:2] == ["--run"] else main()
