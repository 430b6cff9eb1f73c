"""On a dev set: what each parser gains from neural scores, the oracle of each pair of parsers
(Hayashi, Watanabe, Asahara and Matsumoto 2012), and ensembles of the members that oracles choose.

Run it in the project folder. It uses the pipelines that are in training/TREEBANK.
"""

import argparse
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language

from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._training.data.corpus import tagged_examples
from ...treebank.docs import read_docs
from ...treebank.output import sentences_from_docs
from .tables import print_header, print_row

NEURAL = "biaffine"
LINEAR = ("swap", "swap_beam", "stepback", "topdown", "graph", "dlm", "astar")


class Bench:
    """One pipeline with every trained parser in it, and the tagged dev set."""

    def __init__(self, treebank: str) -> None:
        folder, dev = Path("training", treebank), Path("corpus", treebank, "dev.spacy")
        self.nlp: Language = spacy.load(folder / "tagger" / "model-best")
        self.gold = list(read_annotated(dev))
        self.examples = tagged_examples(self.nlp, read_docs(dev, self.nlp.vocab), ())
        self.docs = [example.predicted for example in self.examples]
        self.names = []
        for name in (NEURAL, *LINEAR, *(f"{name}_{NEURAL}" for name in LINEAR)):
            if (path := folder / name / "model-best").exists():
                source = spacy.load(
                    path, vocab=self.nlp.vocab, exclude=["senter", "tagger", NEURAL]
                )
                parser: Any = self.nlp.add_pipe("parser", name=name, source=source)
                # All share this pipeline's scorer, which then runs once.
                parser._nlp = self.nlp
                self.names.append(name)

    def evaluate(self, name: str) -> Evaluation:
        parser: Any = self.nlp.get_pipe(name)
        parser.set_annotations(self.docs, parser.predict(self.docs))
        return Evaluation(self.gold, sentences_from_docs(self.docs))

    def vote(self, members: Sequence[str], learned: bool) -> Evaluation:
        config = {"members": list(members), "weights": None if learned else [1.0] * len(members)}
        ensemble: Any = self.nlp.add_pipe("depalgos_ensemble", "vote", config=config)
        ensemble.initialize(lambda: self.examples)
        ensemble.update(self.examples)
        evaluation = self.evaluate("vote")
        self.nlp.remove_pipe("vote")
        return evaluation


def oracle(evaluations: Sequence[Evaluation]) -> float:
    """The UAS of taking, for each sentence, the best of the parsers' trees."""
    best = np.max([each.per_sentence(each.attached) for each in evaluations], axis=0)
    return 100 * float(best.sum()) / len(evaluations[0].attached)


def uas_and_las(evaluation: Evaluation) -> tuple[float, float]:
    return 100 * float(evaluation.attached.mean()), 100 * float(evaluation.labelled.mean())


def main(arguments: Sequence[str]) -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("--also", nargs="*", default=[], help="more ensembles, each as a,b,c")
    options = cli.parse_args(arguments)
    bench = Bench(options.treebank)
    results = {name: bench.evaluate(name) for name in bench.names}
    alone = [name for name in bench.names if not name.endswith(f"_{NEURAL}")]

    print_header("", "UAS", "LAS", "arc_weight", "UAS with neural scores", "LAS with them")
    for name in alone:
        cells: tuple[object, ...] = ("", "", "")
        if (helped := f"{name}_{NEURAL}") in results:
            weight = bench.nlp.get_pipe_config(helped)["arc_weight"]
            cells = (str(weight), *uas_and_las(results[helped]))
        print_row(name, *uas_and_las(results[name]), *cells)

    print_header("Oracle UAS", *alone[1:])
    for row, name in enumerate(alone[:-1], start=1):
        pairs = (oracle([results[name], results[other]]) for other in alone[row:])
        print_row(name, *[""] * (row - 1), *pairs)

    def best_of(names: Sequence[str], size: int) -> tuple[str, ...]:
        return max(combinations(names, size), key=lambda team: oracle([results[n] for n in team]))

    linear = [name for name in alone if name != NEURAL]
    pools = [(linear, 4), (linear, len(linear)), (alone, 3), (alone, 4)]
    teams = [best_of(pool, size) for pool, size in pools if 1 < size <= len(pool)]
    teams += [tuple(text.split(",")) for text in options.also]
    print_header("Members", "oracle UAS", "UAS, equal votes", "LAS", "UAS, learned", "LAS")
    for team in dict.fromkeys(teams):
        scores = [
            score for learned in (False, True) for score in uas_and_las(bench.vote(team, learned))
        ]
        print_row(", ".join(team), oracle([results[name] for name in team]), *scores)
