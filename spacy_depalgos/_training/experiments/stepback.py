"""Wu, Yang and Lin's (2007) experiments on a dev set: what each stage gets right and adds to the
parser, and the actions that each policy takes.

Run it in the project folder, after the `jackknife` step.
"""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._evaluation.significance import mcnemar
from ..._parsers.stepback import decoder as stepback
from ..._parsers.stepback.stages import run_stages
from .trials import Trials, command_line, print_header, print_row

NO_STAGES = {"neighbour_stage": False, "root_stage": False}
VARIANTS: dict[str, dict[str, Any]] = {
    "no stages": NO_STAGES,
    "neighbour stage": {"root_stage": False},
    "root stage": {"neighbour_stage": False},
    "both stages": {},
    "both, with relations": {"neighbour_relations": True},
    "both, stay policy": {"policy": "stay"},
}


def measure_stages_and_actions(trials: Trials, parser: Any) -> tuple[list[object], list[object]]:
    gold, batch = trials.encode_dev(parser, projective=True)
    gold.classify(parser._relations)
    marked, found = run_stages(parser._stages, parser.model, batch)
    accuracy: dict[str, object] = {"neighbour": "", "root": ""}
    for stage, tags in zip(parser._stages, found):
        right = tags == stage.gold_tags(batch, gold.heads, gold.classes)
        accuracy[stage.name] = 100 * np.mean(
            right[gold.heads == 0] if stage.name == "root" else right
        )
    oracle = stepback.follow_oracle(batch, gold.heads, parser._steps_back)
    _, parsed = stepback.parse(parser.model.open("action"), marked, 1, parser._steps_back)
    lengths = np.array([len(actions) for actions, _, _ in oracle])
    passes = np.mean([count for _, count, _ in oracle])
    per_word = (lengths.sum() / batch.n_words, (lengths / batch.lengths).max())
    return list(accuracy.values()), [*per_word, passes, parsed.sum() / batch.n_words]


def main(arguments: Sequence[str]) -> None:
    trials = Trials(command_line(__doc__, epochs=13).parse_args(arguments))
    print_header(
        "", "neighbour tags right", "roots found by the stage", "UAS", "LAS", "roots right",
        "p against no stages", "training (s)",
    )  # fmt: skip
    attached: dict[str, np.ndarray] = {}
    actions: dict[str, list[object]] = {}
    for name, settings in VARIANTS.items():
        start = time.process_time()
        parser = trials.train("depalgos_stepback", settings)
        seconds = round(time.process_time() - start)
        evaluation = trials.evaluate()
        attached[name], scores = evaluation.attached, evaluation.scores()
        stages, counts = measure_stages_and_actions(trials, parser)
        if len(parser._stages) == 2:
            actions.setdefault(parser.settings.policy, counts)
        p_value = f"{mcnemar(attached[name], attached['no stages']):.1g}"
        print_row(name, *stages, scores["uas"], scores["las"], scores["root"], p_value, seconds)
    print_header(
        "policy",
        "oracle's actions per word",
        "at most",
        "oracle's passes",
        "parser's actions per word",
    )
    for policy, counts in actions.items():
        print_row(policy, *counts)
