"""The `jackknife` command."""

from pathlib import Path
from typing import Annotated

import spacy
from typer import Argument, Option

from .._io.outputs import check_outputs
from .._training.loop.jackknife import jackknife_by_config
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
    check_outputs({"OUT": target}, [source])
    nlp = spacy.blank("xx")
    docs = list(read_docs(source, nlp.vocab, encoding=encoding, skip_invalid=skip_invalid))
    if not docs:
        raise ValueError(f"{source}: there are no sentences to tag.")
    jackknife_by_config(docs, nlp, config, folds)
    write_docs(docs, target)
