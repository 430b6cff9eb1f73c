"""What the experiment scripts share: options, training on a share of the data, and tables."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.util import fix_random_seed

from ..._core.arrays import Batch
from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._parsers.base.gold import Gold
from ...treebank.annotate import predict_sentences
from ...treebank.docs import read_docs
from ..corpus import make_example

DROPOUT = 0.2


def command_line(description: str | None, epochs: int) -> argparse.ArgumentParser:
    cli = argparse.ArgumentParser(description=description)
    cli.add_argument("treebank")
    cli.add_argument("--epochs", type=int, default=epochs)
    cli.add_argument("--share", type=_share, default=1.0, help="of the training data, up to 1")
    return cli


def _share(text: str) -> float:
    if not 0 < float(text) <= 1:
        raise argparse.ArgumentTypeError("the share must be above 0 and at most 1")
    return float(text)


class Trials:
    """Trains one parser after another in a project folder, and runs each on the dev set."""

    def __init__(self, options: argparse.Namespace, gold_tags: bool = False) -> None:
        corpus = Path("corpus", options.treebank)
        tagger = Path("training", options.treebank, "tagger", "model-best")
        self.nlp = spacy.blank("xx") if gold_tags else spacy.load(tagger)
        self.epochs, self.gold_tags = options.epochs, gold_tags
        train = corpus / ("train.spacy" if gold_tags else "jackknifed.spacy")
        docs = list(read_docs(train, self.nlp.vocab))
        chosen = np.linspace(0, len(docs) - 1, max(round(options.share * len(docs)), 1), dtype=int)
        self.examples = [make_example(docs[index], keep_tags=True) for index in chosen]
        self.gold = list(read_annotated(corpus / "dev.spacy"))
        docs = list(read_docs(corpus / "dev.spacy", self.nlp.vocab))
        self.dev = [make_example(doc, keep_tags=gold_tags) for doc in docs]
        list(self.nlp.pipe(example.predicted for example in self.dev))
        words = sum(len(example.predicted) for example in self.examples)
        print(f"{options.treebank}: {words} training words, {self.epochs} epochs")

    def add(self, factory: str, settings: dict[str, Any]) -> Any:
        """An untrained parser, in place of the last."""
        if self.nlp.has_pipe("parser"):
            self.nlp.remove_pipe("parser")
        return self.nlp.add_pipe(factory, "parser", config=settings)

    def train(self, factory: str, settings: dict[str, Any], dropout: float = DROPOUT) -> Any:
        fix_random_seed(0)
        parser = self.add(factory, settings)
        parser.initialize(self.examples.copy)
        for _ in range(self.epochs):
            parser.update(self.examples, drop=dropout)
        return parser

    def evaluate(self) -> Evaluation:
        predicted = predict_sentences(self.nlp, self.gold, gold_tags=self.gold_tags)
        return Evaluation(self.gold, predicted)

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


def print_header(*columns: str) -> None:
    print("", "| " + " | ".join(columns) + " |", "|---|" + "---:|" * (len(columns) - 1), sep="\n")


def print_row(*cells: object) -> None:
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)
