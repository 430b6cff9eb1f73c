"""The workflow's step that gives a linear parser a neural scorer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.training import Example

from ..treebank.docs import read_docs
from .corpus import tagged_examples

# The algorithm "graph_biaffine" is the "graph" pipeline with the scores of "biaffine" added.
SCORER = "biaffine"
SUFFIX = f"_{SCORER}"
ARC_WEIGHTS = (0.0, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0)
_EVALUATIONS = 8


def training_options(config: dict[str, Any], corpus: Path) -> list[str]:
    """Overrides that scale a config with `paths.gold` down to a treebank smaller than English
    EWT: as many epochs, with batches and steps that both shrink as the square root of its size."""
    if "gold" not in config["paths"]:
        return []
    words = sum(len(doc) for doc in read_docs(corpus, spacy.blank("xx").vocab))
    scale, training = min(1.0, (words / 200_000) ** 0.5), config["training"]
    interval = max(round(training["max_steps"] * scale / _EVALUATIONS), 5)
    return [
        *("--training.max_steps", str(interval * _EVALUATIONS)),
        *("--training.eval_frequency", str(interval)),
        *("--training.batcher.size", str(max(round(training["batcher"]["size"] * scale), 50))),
    ]


def load_with_scorer(linear: Path, neural: Language, arc_weight: float) -> Language:
    settings = {"arc_scorer": SCORER, "arc_weight": arc_weight}
    nlp = spacy.load(linear, config={"components": {"parser": settings}})
    nlp.add_pipe("parser", name=SCORER, source=neural, before="parser")
    nlp.disable_pipe(SCORER)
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


def add_scorer(linear: Path, biaffine: Path, dev: Path, output: Path) -> None:
    neural = spacy.load(biaffine)
    nlp = load_with_scorer(linear, neural, 1.0)
    accuracies = try_weights(nlp, tagged_examples(nlp, read_docs(dev, nlp.vocab), ["parser"]))
    best = max(accuracies, key=accuracies.__getitem__)
    for weight, accuracy in accuracies.items():
        print(f"arc_weight {weight:<6} UAS {accuracy:.2f}{'  (chosen)' * (weight == best)}")
    output.mkdir(parents=True, exist_ok=True)
    load_with_scorer(linear, neural, best).to_disk(output)
