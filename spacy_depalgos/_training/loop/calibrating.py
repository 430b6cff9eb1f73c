"""Fits the confidence of a saved pipeline's parsers and entities."""

from pathlib import Path

import spacy

from ..._parsers.base.parser import Parser
from ..._parsers.neural.readers import EntityReader
from ...treebank.docs import read_docs
from ..data.corpus import make_example, tagged_examples


def calibrate_folder(
    model: Path,
    dev: Path,
    encoding: str | None = None,
    skip_invalid: bool = False,
    treebank: Path | None = None,
) -> None:
    """With a `treebank`, the parsers first take their rules for trees from that alone."""
    nlp = spacy.load(model)
    parsers = [name for name, component in nlp.pipeline if isinstance(component, Parser)]
    if not parsers:
        raise ValueError(f"{model}: the pipeline has no spacy-depalgos parser.")
    gold = read_docs(dev, nlp.vocab, encoding=encoding, skip_invalid=skip_invalid)
    examples = tagged_examples(nlp, gold, parsers)
    for _, component in nlp.pipeline:
        if isinstance(component, Parser):
            if treebank is not None:
                component.learn_rules(map(make_example, read_docs(treebank, nlp.vocab)))
            component.calibrate(examples)
        elif isinstance(component, EntityReader) and any(one.reference.ents for one in examples):
            component.calibrate(examples)
    for name in parsers:  # An entity head is saved with its network.
        nlp.get_pipe(name).to_disk(model / name)  # type: ignore[attr-defined]
