"""The `calibrate` command."""

from pathlib import Path
from typing import Annotated

import spacy
from typer import Argument

from .._parsers.base.parser import Parser
from .._training.corpus import tagged_examples
from ..treebank.docs import read_docs
from ._options import Encoding, SkipInvalid


def calibrate(
    model: Annotated[Path, Argument(help="A pipeline's folder, which is updated in place.")],
    dev: Annotated[Path, Argument(help="A treebank or .spacy file that it was not trained on.")],
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Fit the confidence of a pipeline's parsers to held-out trees."""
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
