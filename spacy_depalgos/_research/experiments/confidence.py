"""How well a calibrated pipeline's confidence predicts its own mistakes on a treebank."""

import argparse
from collections.abc import Sequence

import numpy as np

from ..._catalog.loading import load_pipeline
from ..._training.data.corpus import make_example
from ...treebank.docs import read_docs


def calibration_error(confidence: np.ndarray, right: np.ndarray) -> float:
    """Expected calibration error over ten bins of equal width."""
    bins = np.minimum((confidence * 10).astype(int), 9)
    return float(np.abs(np.bincount(bins, confidence - right)).sum() / len(right))


def describe(name: str, pairs: list[tuple[float, bool]]) -> str:
    confidence, right = np.array(pairs, dtype=float).T
    best_half = right[np.argsort(-confidence, kind="stable")[: len(right) // 2]]
    return (
        f"{name}: {right.mean():.2%} right; calibration error "
        f"{calibration_error(confidence, right):.4f}; most confident half {best_half.mean():.2%}"
    )


def main(arguments: Sequence[str]) -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("model")
    cli.add_argument("treebank")
    options = cli.parse_args(arguments)
    nlp = load_pipeline(options.model, confidence=True)
    gold = list(read_docs(options.treebank, nlp.vocab))
    words, sentences = [], []
    for reference, doc in zip(gold, nlp.pipe(make_example(doc).predicted for doc in gold)):
        right = doc.to_array("HEAD") == reference.to_array("HEAD")
        words += [(token._.head_confidence, right[token.i]) for token in doc]
        sentences += [(s._.tree_confidence, right[s.start : s.end].all()) for s in doc.sents]
    print(describe("heads", words), describe("sentences", sentences), sep="\n")
