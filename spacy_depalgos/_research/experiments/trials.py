"""Trains variants of a shipped config with several seeds, and keeps what each run measured."""

import argparse
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import spacy
from spacy.language import Language
from spacy.training import Example
from spacy.util import fix_random_seed, load_config

from ..._docs.arrays import Batch
from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._io.outputs import atomic_write
from ..._parsers.trees.gold import Gold
from ..._training.data.corpus import make_example
from ..._training.recipe.stages import digest
from ...treebank.annotate import predict_sentences
from ...treebank.docs import read_docs
from .tables import Runs

# A difference of so many points of UAS is far beyond what seeds do, so one seed shows it.
_CLEAR_DIFFERENCE = 1.0

Measure = Callable[[Any], dict[str, Any]]  # more figures of a trained parser


class Recipe(NamedTuple):
    factory: str
    settings: dict[str, Any]
    epochs: int
    dropout: float
    dlm: Path | None = None

    def but(self, **settings: object) -> "Recipe":
        return self._replace(settings={**self.settings, **settings})


def command_line(description: str | None) -> argparse.ArgumentParser:
    cli = argparse.ArgumentParser(description=description)
    cli.add_argument("treebank")
    cli.add_argument("--epochs", type=_count, help="in place of the config's")
    cli.add_argument("--share", type=_share, default=1.0, help="of the training data, up to 1")
    cli.add_argument("--seeds", type=_count, default=3, help="for differences of under a point")
    return cli


def _count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _share(text: str) -> float:
    if not 0 < float(text) <= 1:
        raise argparse.ArgumentTypeError("the share must be above 0 and at most 1")
    return float(text)


class Trials:
    """Trains one parser after another in a project folder, and runs each on the dev set."""

    def __init__(self, options: argparse.Namespace, gold_tags: bool = False) -> None:
        self.options, self._gold_tags = options, gold_tags
        self.folder = Path("training", options.treebank, "experiments")
        corpus = Path("corpus", options.treebank)
        self._train = corpus / ("train.spacy" if gold_tags else "jackknifed.spacy")
        self._dev = corpus / "dev.spacy"
        self._tagger = Path("training", options.treebank, "tagger", "model-best")
        for needed in (self._train, self._dev, *([] if gold_tags else [self._tagger])):
            if not needed.exists():
                raise ValueError(
                    f"{needed} is missing. In the project folder, run the workflow `experiments`, "
                    "which makes it first."
                )

    @cached_property
    def nlp(self) -> Language:
        return spacy.blank("xx") if self._gold_tags else spacy.load(self._tagger)

    @cached_property
    def examples(self) -> list[Example]:
        docs = list(read_docs(self._train, self.nlp.vocab))
        size = max(round(self.options.share * len(docs)), 1)
        chosen = np.linspace(0, len(docs) - 1, size, dtype=int)
        return [make_example(docs[index], keep_tags=True) for index in chosen]

    @cached_property
    def dev(self) -> list[Example]:
        docs = read_docs(self._dev, self.nlp.vocab)
        examples = [make_example(doc, keep_tags=self._gold_tags) for doc in docs]
        list(self.nlp.pipe((example.predicted for example in examples), disable=["parser"]))
        return examples

    def shipped(self, name: str) -> Recipe:
        config = load_config(Path("configs", f"{name}.cfg"))
        settings, training = dict(config["components"]["parser"]), config["training"]
        epochs = self.options.epochs or training["max_epochs"]
        return Recipe(settings.pop("factory"), settings, epochs, training["dropout"])

    def add(self, factory: str, settings: dict[str, Any]) -> Any:
        """An untrained parser, in place of the last."""
        if self.nlp.has_pipe("parser"):
            self.nlp.remove_pipe("parser")
        return self.nlp.add_pipe(factory, "parser", config=settings)

    def train(self, recipe: Recipe, seed: int = 0) -> Any:
        """The last epoch counts, so that the dev set has no part in choosing the model."""
        examples = self.examples
        fix_random_seed(seed)
        parser = self.add(recipe.factory, recipe.settings)
        parser.initialize(examples.copy, **({"dlm": recipe.dlm} if recipe.dlm else {}))
        for _ in range(recipe.epochs):
            parser.update(examples, drop=recipe.dropout)
        return parser

    def runs(
        self,
        recipe: Recipe,
        measure: Measure | None = None,
        *,
        against: Runs | None = None,
        once: bool = False,
    ) -> Runs:
        """One for each seed; only the first if that is clearly better or worse than `against`."""
        runs = Runs([self._run(recipe, 0, measure)])
        if against is not None:
            once |= abs(runs.gain(against).mean) >= _CLEAR_DIFFERENCE
        more = range(1, 1 if once else self.options.seeds)
        return Runs([*runs, *(self._run(recipe, seed, measure) for seed in more)])

    def _run(self, recipe: Recipe, seed: int, measure: Measure | None) -> dict[str, np.ndarray]:
        files = [self._train, self._dev, *filter(None, [recipe.dlm])]
        measured = measure and getattr(measure, "func", measure).__name__
        path = self.folder / f"{digest(files, (recipe, self.options.share, seed, measured))}.npz"
        if not path.exists():
            self.examples  # noqa: B018  Reading them is no part of the training time.
            start = time.process_time()
            parser = self.train(recipe, seed)
            figures = {"seconds": time.process_time() - start, **self.score()}
            figures |= measure(parser) if measure else {}
            self.folder.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as file:
                np.savez_compressed(file, **figures)
        with np.load(path) as saved:
            return dict(saved)

    def evaluate(self) -> Evaluation:
        gold = list(read_annotated(self._dev))
        return Evaluation(gold, predict_sentences(self.nlp, gold, gold_tags=self._gold_tags))

    def score(self) -> dict[str, Any]:
        """The scores of the pipeline as it stands, and what they are made from."""
        result = self.evaluate()
        return {
            **{name: np.nan if score is None else score for name, score in result.scores().items()},
            "right_uas": result.attached[result.scored],
            "right_uas_no_punct": result.attached[result.scored & ~result.is_punctuation],
            "right_by_sentence": result.per_sentence(result.attached),
            "children": result.children,
            "has_right_children": result.has_right_children,
        }

    def encode_dev(self, parser: Any, projective: bool) -> tuple[Gold, Batch]:
        gold = Gold(self.dev, parser._columns.attributes, parser.settings.max_length)
        batch = parser._encode(gold.layout)
        gold.complete(batch, None, projective)
        return gold, batch


@contextmanager
def changed(parser: Any, **settings: Any) -> Iterator[None]:
    """Use a trained parser with other settings for a while."""
    original = parser.settings
    parser.settings = replace(original, **settings)
    yield
    parser.settings = original
