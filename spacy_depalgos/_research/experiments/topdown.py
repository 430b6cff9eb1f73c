"""Hayashi, Watanabe, Asahara and Matsumoto's (2012) experiments on a dev set: the top-down parser
beside two others, what each of its parts adds, and time against sentence length.

Run it in the project folder, after the `jackknife` step.
"""

import time
from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from ..._docs.arrays import Batch
from .tables import Runs, Spread, print_header, print_row
from .trials import Trials, changed, command_line

TOP_DOWN, ARC_STANDARD, EISNER = "top-down", "arc-standard, beam 8", "second-order Eisner"
PAPER_S_LEARNING = {"update": "early", "learner": "perceptron"}
SCORES = ("uas", "whole_sentence", "root")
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


def microseconds_per_word(parser: Any, sample: Batch) -> float:
    if not sample.n_words:
        return np.nan
    seconds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        parser._decode(sample, 1)
        seconds.append(time.process_time() - start)
    return 1e6 * min(seconds) / sample.n_words


def measure_times(trials: Trials, parser: Any) -> dict[str, Any]:
    samples = samples_by_length(trials.encode_dev(parser, projective=False)[1])
    times = {"times": [microseconds_per_word(parser, sample) for sample in samples]}
    if hasattr(parser.settings, "prune_threshold"):
        with changed(parser, prune_threshold=0.0):
            times["unpruned"] = [microseconds_per_word(parser, sample) for sample in samples]
    return times


def print_system(name: str, runs: Runs, baseline: Runs) -> None:
    print_row(name, *map(runs.spread, SCORES), *runs.against(baseline))


def print_oracles(systems: dict[str, Runs]) -> None:
    print_header("best tree of each sentence from", "UAS")
    words = len(systems[TOP_DOWN][0]["right_uas"])
    for names in (*combinations(systems, 2), tuple(systems)):
        by_seed = zip(*(systems[name] for name in names))
        best = (np.max([run["right_by_sentence"] for run in runs], axis=0) for runs in by_seed)
        print_row(" + ".join(names), Spread(100 * right.sum() / words for right in best))


def print_times(systems: dict[str, Runs]) -> None:
    ranges = [f"{shortest} to {longest}" for shortest, longest in LENGTHS]
    print_header("µs per word, by words in the sentence", *ranges, str(RUN_LENGTH))
    for name, runs in systems.items():
        for key, title in (("times", name), ("unpruned", f"{name}, unpruned")):
            if key in runs[0]:
                medians = np.median([run[key] for run in runs], axis=0)
                print_row(title, *("none" if np.isnan(t) else round(t) for t in medians))


def main(arguments: Sequence[str]) -> None:
    trials = Trials(command_line(__doc__).parse_args(arguments))
    top_down = trials.shipped("topdown")
    arc_standard = trials.shipped("swap_beam").but(swapping=False)
    recipes = {TOP_DOWN: top_down, ARC_STANDARD: arc_standard, EISNER: trials.shipped("graph")}
    columns = ("UAS", "whole sentences", "roots", "UAS against the first row", "p")
    print_header("", *columns)
    systems = {}
    for name, recipe in recipes.items():
        systems[name] = trials.runs(recipe, partial(measure_times, trials))
        print_system(name, systems[name], systems[TOP_DOWN])
    for name, setting in (("FIRST", "first"), ("the outside estimate", "outside_estimate")):
        runs = trials.runs(top_down.but(**{setting: False}), against=systems[TOP_DOWN])
        print_system(f"top-down without {name}", runs, systems[TOP_DOWN])
    print_oracles(systems)
    print_times(systems)

    # Both get the same updates, beam and number of epochs.
    print_header("trained as in the paper", *columns)
    alike = arc_standard._replace(epochs=top_down.epochs, dropout=top_down.dropout)
    baseline = trials.runs(alike.but(**PAPER_S_LEARNING))
    print_system(ARC_STANDARD, baseline, baseline)
    runs = trials.runs(top_down.but(**PAPER_S_LEARNING, outside_estimate=False), against=baseline)
    print_system(TOP_DOWN, runs, baseline)
