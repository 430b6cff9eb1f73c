"""Options that several commands share."""

from enum import Enum
from pathlib import Path
from typing import Annotated

from typer import Option

from .._catalog.algorithms import ALGORITHMS
from .._io.files import STANDARD_STREAM
from .._io.text_input import read_chunks

AlgorithmName = Enum("AlgorithmName", {name: name for name in ALGORITHMS})  # type: ignore[misc]
Algorithm = Annotated[
    AlgorithmName | None,
    Option(help="Take the trees from this search, on the scores of the pipeline's network."),
]
Encoding = Annotated[
    str | None, Option(help="Encoding of input that is not Unicode, such as cp1252 or big5.")
]
SkipInvalid = Annotated[
    bool,
    Option(
        "--skip-invalid", help="Skip faulty treebank sentences or JSON records, and count them."
    ),
]
GoldTags = Annotated[
    bool, Option("--gold-tags", help="Give pipelines the gold tags; their taggers do not run.")
]
Raw = Annotated[
    bool, Option("--raw", help="Give pipelines the running text, not the gold words and sentences.")
]
Workers = Annotated[int, Option(help="Number of local worker processes.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
]
Progress = Annotated[
    bool | None,
    Option("--progress/--no-progress", help="Show a progress bar. Default: on a terminal."),
]


def given_text(text: str, name: str, encoding: str | None) -> str:
    """Text on the command line, or - for standard input."""
    if text == STANDARD_STREAM:
        text = "".join(read_chunks(Path(text), encoding))
    elif any("\ud800" <= character <= "\udfff" for character in text):
        raise ValueError(f"{name} is not in the terminal's encoding; pipe it in, with --encoding")
    if not text.strip():
        raise ValueError(f"{name} has no words")
    return text
