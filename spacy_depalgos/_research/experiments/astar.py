"""Lin's (2008) three tables on a dev set with gold tags: the ladder of settings, sentence accuracy
among the N best trees, and the nodes that each heuristic needs.

Run it in the project folder, after the `convert` step. The rules are written for Sinica's tags.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._parsers.astar.best_first import Outcome
from ..._parsers.astar.decoder import HEURISTICS
from ..._parsers.astar.rejection import make_childless_rule, make_unlike_conjuncts_rule
from .tables import print_header, print_row
from .trials import Trials, changed, command_line

RULES = {
    "conjuncts": make_unlike_conjuncts_rule(["Caa"]),
    "leaves": make_childless_rule(words=["的"], only_tagged=["DE"]),
}
BASE = {
    "costs": "generative",
    "several_roots": True,
    "root_penalty": 0.0,
    "direction": False,
    "valence": False,
    "unseen_link_penalty": 1000.0,  # The paper allows only links that were seen.
}
LADDER: dict[str, dict[str, Any]] = {
    "BASE": {},
    "+ RP": {"root_penalty": 5.0},
    "+ DIR": {"direction": True},
    "+ NA": {"valence": True},
    "+ REJ": {"rejection_rules": RULES},
}
PAPER = {key: value for step in LADDER.values() for key, value in step.items()}
N_BEST = 5
PENALTIES = (0.0, 1.0, 2.0, 4.0, 8.0, 1000.0)
LENGTHS = ((1, 4), (5, 7), (8, 12), (13, 150))


class DevSet:
    """Scores the search's unlabelled trees."""

    def __init__(self, trials: Trials, parser: Any) -> None:
        self.parser = parser
        gold, self.batch = trials.encode_dev(parser, projective=False)
        self.layout = gold.layout
        self.trees = [heads.tolist() for heads in np.split(gold.heads, self.batch.offsets[1:-1])]

    def search(self, k: int, **settings: Any) -> list[Outcome]:
        with changed(self.parser, **settings):
            return self.parser._search_pieces(self.layout, self.batch, k)

    def is_right(self, outcomes: list[Outcome], k: int = 1) -> np.ndarray:
        lists = ([heads for _, heads in outcome.trees[:k]] for outcome in outcomes)
        return np.array([tree in listed for tree, listed in zip(self.trees, lists)])

    def accuracies(self, **settings: Any) -> tuple[float, float]:
        outcomes = self.search(1, **settings)
        heads = np.concatenate([outcome.trees[0][1] for outcome in outcomes])
        attached = heads == np.concatenate(self.trees)
        return 100 * self.is_right(outcomes).mean(), 100 * attached.mean()


def print_ladder(held_out: DevSet, seen: DevSet) -> None:
    print_header("", "sentences right", "heads right", "counted on dev: sentences", "heads")
    settings: dict[str, Any] = {}
    for name, step in {**LADDER, "+ trigram": {"trigram": True}}.items():
        settings.update(step)
        print_row(name, *held_out.accuracies(**settings), *seen.accuracies(**settings))


def print_penalties(dev: DevSet) -> None:
    print_header("unseen_link_penalty", "sentences right", "heads right")
    for penalty in PENALTIES:
        print_row(f"{penalty:g}", *dev.accuracies(**PAPER, unseen_link_penalty=penalty))


def print_by_length(dev: DevSet) -> None:
    print_header("words", "sentences", "sentences right", "heads right")
    outcomes, lengths = dev.search(1, **PAPER), dev.batch.lengths
    attached = np.concatenate([o.trees[0][1] for o in outcomes]) == np.concatenate(dev.trees)
    for shortest, longest in LENGTHS:
        if (chosen := (shortest <= lengths) & (lengths <= longest)).any():
            right = dev.is_right(outcomes)[chosen], attached[np.repeat(chosen, lengths)]
            print_row(f"{shortest} to {longest}", chosen.sum(), *(100 * r.mean() for r in right))


def print_nodes(dev: DevSet, node_budget: int) -> None:
    outcomes = {
        name: dev.search(1, **PAPER, heuristic=name, node_budget=node_budget) for name in HEURISTICS
    }
    finished = np.array([outcome.proven_best for outcome in outcomes["none"]])
    print(f"\nBlind search finishes {finished.sum()} of {len(finished)} sentences.")
    print_header("heuristic", "sentences right", "complexity", "nodes", "node ratio", "proven")
    lengths, totals = dev.batch.lengths[finished], {}
    for name, found in outcomes.items():
        nodes = np.array([outcome.nodes for outcome in found])[finished]
        totals[name] = int(nodes.sum())
        complexity = np.mean([math.log(count, n) for count, n in zip(nodes, lengths) if n > 1])
        print_row(
            name,
            100 * dev.is_right(found)[finished].mean(),
            complexity,
            totals[name],
            f"{totals[name] / totals['none']:.2%}",
            sum(outcome.proven_best for outcome in found),
        )


def main(arguments: Sequence[str]) -> None:
    cli = command_line(__doc__)
    cli.add_argument("--node-budget", type=int, default=1_000_000)
    options = cli.parse_args(arguments)
    trials = Trials(options, gold_tags=True)
    dev_sets = []
    for examples in (trials.examples, trials.dev):
        parser = trials.add("depalgos_astar", BASE)
        parser.initialize(examples.copy)
        dev_sets.append(DevSet(trials, parser))
    print_ladder(*dev_sets)
    discriminative = DevSet(trials, trials.train(trials.shipped("astar")))
    print_row("discriminative costs", *discriminative.accuracies(), "not run", "not run")
    dev, ranks = dev_sets[0], range(1, N_BEST + 1)
    print_header("", *(f"top {k}" for k in ranks))
    outcomes = dev.search(N_BEST, **PAPER)
    print_row("sentences right", *(100 * dev.is_right(outcomes, k).mean() for k in ranks))
    print_penalties(dev)
    print_by_length(dev)
    print_nodes(dev, options.node_budget)
