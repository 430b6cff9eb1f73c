"""The `train` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._training.adapting import adapt
from .._training.project import Project
from .._training.train_command import check_output, find_files, guess_language, train_whole
from ._options import Encoding, Scheduler, SkipInvalid

_ALGORITHM = "swap_beam"


def train(
    data: Annotated[
        Path, Argument(help="A folder of Universal Dependencies, or one treebank file.")
    ],
    output: Annotated[Path, Option("--output", "-o", help="The folder for the pipeline.")],
    algorithm: Annotated[
        str | None, Option(help=f"Such as swap, graph or neural. Default: {_ALGORITHM}.")
    ] = None,
    lang: Annotated[
        str | None, Option(help="spaCy's language code. Default: from the file's name, or xx.")
    ] = None,
    base: Annotated[
        str | None, Option(metavar="MODEL", help="Adapt this pipeline, and do not start afresh.")
    ] = None,
    raw: Annotated[
        Path | None,
        Option(metavar="TEXT", help="Plain text, a paragraph to a line: a file or a folder."),
    ] = None,
    teacher: Annotated[
        str | None,
        Option(
            metavar="MODEL",
            help="Also learn from this pipeline's trees for --raw; `teacher` trains one.",
        ),
    ] = None,
    raw_words: Annotated[
        int, Option(min=1, help="How many words the teacher parses.")
    ] = Project.raw_words,
    tokenizer: Annotated[str | None, Option(help="auto, learned or spacy. Default: auto.")] = None,
    seed: int = 0,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    scheduler: Scheduler = None,
) -> None:
    """Train a whole pipeline on a treebank, ready for spacy.load."""
    files = find_files(data)
    check_output(output)
    project = Project(
        algorithm=algorithm or _ALGORITHM,
        treebank="treebank",
        lang=lang or guess_language(files["train"]),
        raw_dir=str(raw.resolve()) if raw else "",
        seed=seed,
        tokenizer=tokenizer or Project.tokenizer,
        teacher=teacher or "",
        raw_words=raw_words,
        scheduler=scheduler or "",
        files=files,
        encoding=encoding,
        skip_invalid=skip_invalid,
    )
    if base is None:
        train_whole(project, output)
    elif algorithm or lang or teacher or tokenizer:
        raise ValueError(
            "--base keeps that pipeline's algorithm, language and tokenizer, and has no teacher; "
            "leave out --algorithm, --lang, --tokenizer and --teacher"
        )
    else:
        adapt(project, base, output)
    print(f"\nThe pipeline is in {output}. Try: python -m spacy_depalgos parse --model {output}")
