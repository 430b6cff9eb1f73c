"""The `jackknife` command."""

from pathlib import Path
from typing import Annotated

import spacy
from typer import Argument, Option

from .._training.jackknife import jackknife as retag
from ..treebank.docs import read_docs, write_docs
from ._options import Encoding, SkipInvalid


def jackknife(
    source: Annotated[Path, Argument(metavar="IN", help="A treebank or a .spacy file.")],
    target: Annotated[Path, Argument(metavar="OUT", help="The .spacy file to write.")],
    config: Annotated[
        Path | None,
        Option(help="A training config: its tagger, epochs, dropout and seed are used."),
    ] = None,
    folds: Annotated[int, Option(min=2)] = 10,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Replace a treebank's tags with held-out predictions, for a parser to train on."""
    tagger, training = {}, {}
    if config is not None:
        settings = spacy.util.load_config(config, interpolate=True)
        blocks = settings.get("components", {}).values()
        taggers = [block for block in blocks if block.get("factory") == "depalgos_tagger"]
        if not taggers:
            raise ValueError(f"{config}: no component has the factory depalgos_tagger.")
        tagger = {key: value for key, value in taggers[0].items() if key != "factory"}
        training = settings.get("training", {})
    nlp = spacy.blank("xx")
    docs = list(read_docs(source, nlp.vocab, encoding=encoding, skip_invalid=skip_invalid))
    if not docs:
        raise ValueError(f"{source}: there are no sentences to tag.")
    retag(
        docs,
        nlp,
        tagger,
        folds=folds,
        epochs=max(training.get("max_epochs", 0), 0) or 8,
        dropout=training.get("dropout", 0.2),
        seed=training.get("seed") or 0,
    )
    write_docs(docs, target)
