"""Hayashi, Watanabe, Asahara and Matsumoto's (2012) experiments on a dev set: the top-down parser
beside two others, what each of its parts adds, and time against sentence length.

Run it in the project folder, after the `jackknife` step.
"""

import time
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ..._core.arrays import Batch
from ..._evaluation.significance import mcnemar
from .trials import Trials, changed, command_line, print_header, print_row

TOP_DOWN, ARC_STANDARD, EISNER = "top-down", "arc-standard, beam 8", "second-order Eisner"
SOURCE = {"update": "early", "outside_estimate": False, "training_beam_width": 16}
SYSTEMS: dict[str, tuple[str, dict[str, Any]]] = {
    TOP_DOWN: ("depalgos_topdown", {}),
    ARC_STANDARD: ("depalgos_swap", {"swapping": False, "beam_width": 8}),
    EISNER: ("depalgos_graph", {"order": 2, "learner": "adagrad"}),
    "top-down without FIRST": ("depalgos_topdown", {"first": False}),
    "without merging": ("depalgos_topdown", {"merging": False}),
    "without the sibling model": ("depalgos_topdown", {"siblings": False}),
    "without the outside estimate": ("depalgos_topdown", {"outside_estimate": False}),
    "with early update": ("depalgos_topdown", {"update": "early"}),
    "trained as in the paper": ("depalgos_topdown", {**SOURCE, "learner": "perceptron"}),
    "arc-standard, trained likewise": (
        "depalgos_swap",
        {"swapping": False, "beam_width": 8, "update": "early", "learner": "perceptron"},
    ),
}
LENGTHS = ((1, 10), (11, 20), (21, 40), (41, 80))
RUN_LENGTH, TIMED_WORDS, ROUNDS = 150, 1500, 3


def samples_by_length(batch: Batch) -> list[Batch]:
    """Sentences of each range of lengths, then running text cut into very long sentences."""
    samples = []
    for shortest, longest in LENGTHS:
        fitting = np.flatnonzero((shortest <= batch.lengths) & (batch.lengths <= longest))
        samples.append(batch.select(fitting[np.cumsum(batch.lengths[fitting]) <= TIMED_WORDS]))
    offsets = np.arange(0, min(TIMED_WORDS, batch.n_words) + 1, RUN_LENGTH)
    return [*samples, Batch(batch.words[: offsets[-1]], offsets)]


def microseconds_per_word(parser: Any, sample: Batch) -> object:
    if not sample.n_words:
        return ""
    seconds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        parser._decode(sample, 1)
        seconds.append(time.process_time() - start)
    return round(1e6 * min(seconds) / sample.n_words)


def print_times(trials: Trials, parsers: dict[str, Any]) -> None:
    ranges = [f"{shortest} to {longest}" for shortest, longest in LENGTHS]
    print_header("µs per word, by words in the sentence", *ranges, str(RUN_LENGTH))
    for name, parser in parsers.items():
        samples = samples_by_length(trials.encode_dev(parser, projective=False)[1])
        print_row(name, *(microseconds_per_word(parser, sample) for sample in samples))
        if name != ARC_STANDARD:
            with changed(parser, prune_threshold=0.0):
                times = [microseconds_per_word(parser, sample) for sample in samples]
            print_row(f"{name}, unpruned", *times)


def main(arguments: Sequence[str]) -> None:
    trials = Trials(command_line(__doc__, epochs=9).parse_args(arguments))
    print_header("", "UAS", "LAS", "whole sentences", "roots", "p against top-down")
    parsers, evaluations = {}, {}
    for name, (factory, settings) in SYSTEMS.items():
        parser = trials.train(factory, settings)
        if name in (TOP_DOWN, ARC_STANDARD, EISNER):
            parsers[name] = parser
        evaluations[name] = evaluation = trials.evaluate()
        scores = evaluation.scores()
        p_value = mcnemar(evaluation.attached, evaluations[TOP_DOWN].attached)
        keys = ("uas", "las", "whole_sentence", "root")
        print_row(name, *(scores[key] for key in keys), f"{p_value:.1g}")
    print_header("best tree of each sentence from", "UAS")
    for names in (*combinations(parsers, 2), tuple(parsers)):
        right = [evaluation.per_sentence(evaluations[name].attached) for name in names]
        print_row(" + ".join(names), 100 * np.max(right, axis=0).sum() / evaluation.scored.sum())
    print_times(trials, parsers)
