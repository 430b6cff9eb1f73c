"""Time pipelines on raw strings: `nlp` on one short sentence at a time, as a web service calls it,
and `nlp.pipe` on a treebank's text. Times are CPU time, and ratios are to the first model."""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import spacy
from spacy.util import minibatch

SHORT = range(8, 13)  # words between spaces
SENTENCES_PER_TEXT = 10
CALLS_PER_TURN = 30


def time_calls(models: list[str], sentences: list[str], known: bool = False) -> np.ndarray:
    """Milliseconds for the median call. The models take turns, since a machine's speed drifts."""
    pipelines = list(map(spacy.load, models))
    seconds: list[list[float]] = [[] for _ in models]
    for turn in minibatch((s for s in sentences if len(s.split()) in SHORT), CALLS_PER_TURN):
        for nlp, times in zip(pipelines, seconds):
            for sentence in turn if known else ():
                nlp(sentence)
            for sentence in turn:
                start = time.process_time()
                nlp(sentence)
                times.append(time.process_time() - start)
    return 1000 * np.median(seconds, axis=1)


def time_pipe(models: list[str], sentences: list[str]) -> np.ndarray:
    """Tokens a second."""
    texts, rates = list(map(" ".join, minibatch(sentences, SENTENCES_PER_TEXT))), []
    for nlp in map(spacy.load, models):
        start = time.process_time()
        rates.append(sum(map(len, nlp.pipe(texts))) / (time.process_time() - start))
    return np.array(rates)


def in_new_process(measure: Callable, models: list[str], sentences: list[str]) -> np.ndarray:
    """So that no cache knows the words from an earlier round."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, models, sentences).result()


def spread(values: np.ndarray | list[float], form: str) -> str:
    return f"{np.median(values):{form}} ({min(values):{form}}–{max(values):{form}})"


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank", type=Path)
    cli.add_argument("models", nargs="+", help="folders or installed packages")
    cli.add_argument("--rounds", type=int, default=5)
    options = cli.parse_args()
    lines = options.treebank.read_text("utf-8").splitlines()
    sentences = [line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")]
    measures: list[tuple[Callable, str, str]] = [
        (time_calls, "ms for a new sentence", ".2f"),
        (partial(time_calls, known=True), "ms when its words are known", ".2f"),
        (time_pipe, "tokens a second", ",.0f"),
    ]
    for measure, unit, form in measures:
        rounds = [in_new_process(measure, options.models, sentences) for _ in range(options.rounds)]
        results = np.transpose(rounds)
        for model, values in zip(options.models, results):
            print(f"{model}: {spread(values, form)} {unit}, {spread(values / results[0], '.2f')}")


if __name__ == "__main__":
    main()
