"""The workflow's step that gives a linear parser a neural scorer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.training import Example

from .._core.outputs import atomic_folder
from ..treebank.docs import read_docs
from .corpus import tagged_examples

# The algorithm "graph_biaffine" is the "graph" pipeline with the scores of "biaffine" added.
SCORERS = ("biaffine", "neural")
ARC_WEIGHTS = (0.0, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0)


def split_algorithm(algorithm: str) -> tuple[str, str | None]:
    """The name of the parser's config, and that of its scorer's if it has one."""
    parser, _, scorer = algorithm.rpartition("_")
    return (parser, scorer) if parser and scorer in SCORERS else (algorithm, None)


def load_with_scorer(linear: Path, neural: Language, name: str, arc_weight: float) -> Language:
    settings = {"arc_scorer": name, "arc_weight": arc_weight}
    nlp = spacy.load(linear, config={"components": {"parser": settings}})
    nlp.add_pipe("parser", name=name, source=neural, before="parser")
    nlp.disable_pipe(name)
    return nlp


def try_weights(nlp: Language, examples: Sequence[Example]) -> dict[float, float]:
    """The percentage of right heads for each of ARC_WEIGHTS."""
    parser: Any = nlp.get_pipe("parser")
    gold = np.concatenate([example.reference.to_array("HEAD") for example in examples])
    gold = gold.astype(np.int64) + np.arange(len(gold))
    accuracies = {}
    for weight in ARC_WEIGHTS:
        parser.settings = replace(parser.settings, arc_weight=weight)
        # One batch, so that the scorer runs only for the first weight.
        heads = parser.predict([example.predicted for example in examples]).analysis.heads
        accuracies[weight] = 100 * float(np.mean(heads == gold))
    return accuracies


def add_scorer(linear: Path, network: Path, name: str, dev: Path, output: Path) -> None:
    neural = spacy.load(network)
    nlp = load_with_scorer(linear, neural, name, 1.0)
    accuracies = try_weights(nlp, tagged_examples(nlp, read_docs(dev, nlp.vocab), ["parser"]))
    best = max(accuracies, key=accuracies.__getitem__)
    for weight, accuracy in accuracies.items():
        print(f"arc_weight {weight:<6} UAS {accuracy:.2f}{'  (chosen)' * (weight == best)}")
    with atomic_folder(output) as folder:
        load_with_scorer(linear, neural, name, best).to_disk(folder)
