"""Fits the confidence of a saved pipeline's parsers."""

from pathlib import Path

import spacy

from .._parsers.base.parser import Parser
from ..treebank.docs import read_docs
from .corpus import tagged_examples


def calibrate_folder(
    model: Path, dev: Path, encoding: str | None = None, skip_invalid: bool = False
) -> None:
    nlp = spacy.load(model)
    parsers = [name for name, component in nlp.pipeline if isinstance(component, Parser)]
    if not parsers:
        raise ValueError(f"{model}: the pipeline has no spacy-depalgos parser.")
    gold = read_docs(dev, nlp.vocab, encoding=encoding, skip_invalid=skip_invalid)
    examples = tagged_examples(nlp, gold, parsers)
    for name, component in nlp.pipeline:
        if isinstance(component, Parser):
            component.calibrate(examples)
            component.to_disk(model / name)
