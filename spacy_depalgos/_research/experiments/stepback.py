"""Wu, Yang and Lin's (2007) experiments on a dev set: what each stage gets right and adds to the
parser, and the actions that each policy takes.

Run it in the project folder, after the `jackknife` step.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._parsers.stepback import decoder as stepback
from ..._parsers.stepback.stages import run_stages
from .tables import Runs, print_header, print_row
from .trials import Trials, command_line

BOTH, STAY = "both stages", "both, stay policy"
VARIANTS: dict[str, dict[str, Any]] = {
    "neighbour stage": {"root_stage": False},
    "root stage": {"neighbour_stage": False},
    BOTH: {},
    STAY: {"policy": "stay"},
}


def measure_stages_and_actions(trials: Trials, parser: Any) -> dict[str, Any]:
    gold, batch = trials.encode_dev(parser, projective=True)
    # The dev set may have labels that the training set lacks.
    parser._add_labels(item.label for item in gold.count_relations() if not item.is_root)
    gold.classify(parser._relations)
    marked, found = run_stages(parser._stages, parser.model, batch)
    figures: dict[str, Any] = {"neighbour stage": np.nan, "root stage": np.nan}
    for stage, (tags, _) in zip(parser._stages, found):
        right = tags == stage.gold_tags(batch, gold.heads, gold.classes)
        counted = right[gold.heads == 0] if stage.name == "root" else right
        figures[f"{stage.name} stage"] = 100 * np.mean(counted)
    oracle = stepback.follow_oracle(batch, gold.heads, parser._steps_back)
    _, parsed = stepback.parse(parser.model.open("action"), marked, 1, parser._steps_back)
    lengths = np.array([len(actions) for actions, _, _ in oracle])
    passes = np.mean([count for _, count, _ in oracle])
    per_word = (lengths.sum() / batch.n_words, (lengths / batch.lengths).max())
    return {**figures, "actions": [*per_word, passes, parsed.sum() / batch.n_words]}


def print_variant(name: str, runs: Runs, baseline: Runs) -> None:
    stages = map(runs.spread, ("neighbour stage", "root stage"))
    seconds = round(float(runs.mean("seconds")))
    print_row(
        name, *stages, runs.spread("uas"), *runs.against(baseline), runs.spread("root"), seconds
    )


def main(arguments: Sequence[str]) -> None:
    trials = Trials(command_line(__doc__).parse_args(arguments))
    shipped, measure = trials.shipped("stepback"), partial(measure_stages_and_actions, trials)
    print_header(
        "", "neighbour tags right", "roots found by the stage", "UAS", "gain", "p", "roots right",
        "training (s)",
    )  # fmt: skip
    baseline = trials.runs(shipped.but(neighbour_stage=False, root_stage=False), measure)
    print_variant("no stages", baseline, baseline)
    results: dict[str, Runs] = {}
    for name, settings in VARIANTS.items():
        against = results[BOTH] if name == STAY else None
        results[name] = trials.runs(shipped.but(**settings), measure, against=against)
        print_variant(name, results[name], baseline)
    with_relations = trials.runs(shipped.but(neighbour_relations=True), measure)
    print_variant("both, with relations", with_relations, baseline)
    print_header(
        "policy", "oracle's actions per word", "at most", "oracle's passes",
        "parser's actions per word",
    )  # fmt: skip
    for policy, name in (("step_back", BOTH), ("stay", STAY)):
        print_row(policy, *results[name].mean("actions"))
