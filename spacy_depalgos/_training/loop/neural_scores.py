"""The stage that gives a linear parser a neural scorer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.training import Example

from ..._io.outputs import atomic_folder
from ...treebank.docs import read_docs
from ..data.corpus import tagged_examples
from ..recipe.stages import Stage
from .calibrating import calibrate_folder
from .scores import attachment_score

# The algorithm "graph_biaffine" is the "graph" pipeline with the scores of "biaffine" added.
SCORERS = ("biaffine", "neural")
ARC_WEIGHTS = (0.0, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0)


def split_algorithm(algorithm: str) -> tuple[str, str | None]:
    """The name of the parser's config, and that of its scorer's if it has one."""
    parser, _, scorer = algorithm.rpartition("_")
    return (parser, scorer) if parser and scorer in SCORERS else (algorithm, None)


def load_with_scorer(
    linear: Path, neural: Language, name: str, arc_weight: float, label_weight: float = 0.0
) -> Language:
    settings = {"arc_scorer": name, "arc_weight": arc_weight, "label_weight": label_weight}
    nlp = spacy.load(linear, config={"components": {"parser": settings}})
    nlp.add_pipe("parser", name=name, source=neural, before="parser")
    nlp.disable_pipe(name)
    return nlp


def try_weights(
    nlp: Language, examples: Sequence[Example], setting: str = "arc_weight"
) -> dict[float, float]:
    """For each of ARC_WEIGHTS, the percentage of right heads; for `label_weight`, with labels."""
    parser: Any = nlp.get_pipe("parser")
    accuracies = {}
    for weight in ARC_WEIGHTS:
        parser.settings = replace(parser.settings, **{setting: weight})
        accuracies[weight] = attachment_score(parser, examples, labelled=setting != "arc_weight")
    return accuracies


@dataclass(frozen=True, kw_only=True)
class AddScorer(Stage):
    linear: Path
    network: Path
    name: str  # for the network's component
    dev: Path

    def run(self) -> None:
        neural, chosen = spacy.load(self.network), {}
        nlp = load_with_scorer(self.linear, neural, self.name, 1.0)
        examples = tagged_examples(nlp, read_docs(self.dev, nlp.vocab), ["parser"])
        parser: Any = nlp.get_pipe("parser")
        for setting, score in (("arc_weight", "UAS"), ("label_weight", "LAS")):
            accuracies = try_weights(nlp, examples, setting)
            chosen[setting] = best = max(accuracies, key=accuracies.__getitem__)
            parser.settings = replace(parser.settings, **chosen)
            for weight, accuracy in accuracies.items():
                mark = "  (chosen)" if weight == best else ""
                print(f"{setting} {weight:<6} {score} {accuracy:.2f}{mark}")
        with atomic_folder(self.output) as folder:
            load_with_scorer(self.linear, neural, self.name, **chosen).to_disk(folder)
        calibrate_folder(self.output, self.dev)
