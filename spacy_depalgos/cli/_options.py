"""Options that several commands share."""

from typing import Annotated

from typer import Option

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
