"""Measure how `parse` scales: its speed-up with two workers, and its memory over a long input.

    python scripts/measure_scale.py speed-up TEXT [--words 3000000]
    python scripts/measure_scale.py memory TEXT [--words 10000000] [--one-line]

TEXT is a file or folder with a paragraph to a line. It is repeated as often as needed, and in each
repeat a share of the words is respelled, so that the vocabulary keeps growing as in a real corpus.
Linux only. The speed-up is by the wall clock, so it needs two idle cores.
"""

import argparse
import hashlib
import itertools
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spacy_depalgos._io.files import list_files
from spacy_depalgos._io.text_input import read_chunks, split_lines

NEW_WORD_EVERY = 50
MEMORY_CAP_BYTES = 2 << 30


class Run(NamedTuple):
    seconds: float
    words: int
    digest: str
    megabytes: list[float]  # resident memory of the main process, sampled through the run


def endless_lines(source: Path) -> Iterator[list[str]]:
    serial = itertools.count()
    for repeat in itertools.count():
        lines = (line for file in list_files(source) for line in split_lines(read_chunks(file)))
        words_seen = 0
        for words in filter(None, map(str.split, lines)):
            if repeat:
                for index in range(-words_seen % NEW_WORD_EVERY, len(words), NEW_WORD_EVERY):
                    words[index] = f"q{next(serial):x}{words[index]}"
            words_seen += len(words)
            yield words
        if not words_seen:
            sys.exit(f"{source} has no text")


def write_corpus(source: Path, path: Path, words: int, line_end: str) -> None:
    with path.open("w", encoding="utf-8") as file:
        for line in endless_lines(source):
            file.write(" ".join(line) + line_end)
            if (words := words - len(line)) <= 0:
                return


def run_parse(corpus: Path, model: str, workers: int) -> Run:
    output = corpus.with_suffix(".conllu")
    command = [sys.executable, "-m", "spacy_depalgos", "parse", str(corpus), "--model", model]
    command += ["--input-format", "paragraphs", "--workers", str(workers), "-o", str(output)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    before, megabytes = os.times(), []
    process = subprocess.Popen(command, env=environment)
    resource.prlimit(process.pid, resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))
    while process.poll() is None:
        pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
        megabytes.append(pages * resource.getpagesize() / 1e6)
        time.sleep(0.05)
    after = os.times()
    if process.returncode:
        sys.exit(f"parse ended with status {process.returncode}")
    digest, words = hashlib.sha256(), 0
    with output.open("rb") as file:
        for line in file:
            digest.update(line)
            words += line[:1].isdigit()
    output.unlink()
    cpu = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    run = Run(after.elapsed - before.elapsed, words, digest.hexdigest(), megabytes)
    print(
        f"{workers} worker(s): {words:,} words in {run.seconds:.1f} s and {cpu:.1f} CPU s, "
        f"start-up included: {words / run.seconds:,.0f} a second, {words / cpu:,.0f} a CPU second"
    )
    return run


def main() -> None:
    cli = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    cli.add_argument("measure", choices=["speed-up", "memory"])
    cli.add_argument("text", type=Path)
    cli.add_argument("--model", default="en")
    cli.add_argument("--words", type=int, help="counted between spaces")
    cli.add_argument("--one-line", action="store_true", help="put all the text on one line")
    arguments = cli.parse_args()
    words = arguments.words or (10_000_000 if arguments.measure == "memory" else 3_000_000)
    with tempfile.TemporaryDirectory() as folder:
        corpus = Path(folder, "corpus.txt")
        write_corpus(arguments.text, corpus, words, " " if arguments.one_line else "\n")
        one = run_parse(corpus, arguments.model, workers=1)
        if arguments.measure == "memory":
            size = -(-len(one.megabytes) // 10)
            peaks = [max(one.megabytes[i : i + size]) for i in range(0, len(one.megabytes), size)]
            print("Peak MB in each tenth of the run:", *map(round, peaks))
            return
        two = run_parse(corpus, arguments.model, workers=2)
    if one.digest != two.digest:
        sys.exit("the two outputs differ")
    print(f"Speed-up: {one.seconds / two.seconds:.2f}; the outputs are identical")


if __name__ == "__main__":
    main()
