"""The `calibrate` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from .._training.loop.calibrating import calibrate_folder
from ._options import Encoding, SkipInvalid


def calibrate(
    model: Annotated[Path, Argument(help="A pipeline's folder, which is updated in place.")],
    dev: Annotated[Path, Argument(help="A treebank or .spacy file that it was not trained on.")],
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Fit the confidence of a pipeline's parsers to held-out trees."""
    calibrate_folder(model, dev, encoding, skip_invalid)
