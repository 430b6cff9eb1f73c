"""The `train` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._network.encoders.device import using_gpu
from .._training.data.data_files import find_files, guess_language
from .._training.recipe.project import Project
from .._training.recipe.train_command import train_into
from ._options import Encoding, Scheduler, SkipInvalid

_ALGORITHM, _STUDENT_ALGORITHM = "swap_beam", "neural"


def train(
    output: Annotated[Path, Option("--output", "-o", help="The folder for the pipeline.")],
    data: Annotated[
        list[Path] | None,
        Argument(
            help="Folders of Universal Dependencies, treebank files, .spacy files, or entities "
            "as IOB or JSON Lines. Leave out to learn from --teacher or --labelled alone."
        ),
    ] = None,
    algorithm: Annotated[
        str | None,
        Option(
            help=f"Such as swap, graph or neural. Default: {_ALGORITHM}, or {_STUDENT_ALGORITHM} "
            "without DATA."
        ),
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
            help="Learn from this pipeline's analysis of --raw; `teacher` trains one.",
        ),
    ] = None,
    labelled: Annotated[
        list[Path] | None,
        Option(
            metavar="FILES",
            help="Learn from this text too, which a teacher has already labelled: treebank files, "
            ".spacy files or folders, up to the next option.",
        ),
    ] = None,
    raw_words: Annotated[
        int, Option(min=1, help="How many words the teacher parses.")
    ] = Project.raw_words,
    related: Annotated[
        list[Path] | None,
        Option(
            metavar="DATA",
            help="A treebank of another language, which a teacher that is trained here learns "
            "from too. May be repeated.",
        ),
    ] = None,
    tokenizer: Annotated[str | None, Option(help="auto, learned or spacy. Default: auto.")] = None,
    lexicon: Annotated[
        str | None,
        Option(help="Forms and their lemmas: a file, a folder, wordnet or lookups:LANG."),
    ] = None,
    word_list: Annotated[
        str | None,
        Option(help="Words for the tokenizer of a script without spaces: a file, or PACKAGE:FILE."),
    ] = None,
    seed: int = 0,
    gpu_id: Annotated[
        int, Option("--gpu-id", "-g", min=-1, help="The GPU for a teacher's encoder; -1 for none.")
    ] = -1,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    scheduler: Scheduler = None,
) -> None:
    """Train a whole pipeline on a treebank or from a teacher, ready for spacy.load."""
    of_new_pipelines = (algorithm, lang, teacher, labelled, tokenizer, lexicon, word_list, related)
    if base is not None and any(of_new_pipelines):
        raise ValueError(
            "--base keeps that pipeline's algorithm, language, tokenizer and lexicon, and has no "
            "teacher; leave out --algorithm, --lang, --tokenizer, --lexicon, --word-list, "
            "--related, --labelled and --teacher"
        )
    if not (data or teacher or labelled):
        raise ValueError("name the DATA to train on, or give --teacher and --raw, or --labelled")
    if not data and teacher and lang:
        raise ValueError("without DATA the language is the teacher's; leave out --lang")
    files = find_files(data or [])
    labelled = [file for some in find_files(labelled or []).values() for file in some]
    project = Project(
        algorithm=algorithm or (_ALGORITHM if data else _STUDENT_ALGORITHM),
        treebank="treebank",
        lang=lang or guess_language(files.get("train", labelled)),
        raw_dir=str(raw or ""),
        seed=seed,
        tokenizer=tokenizer or Project.tokenizer,
        teacher=teacher or "",
        labelled=labelled,
        raw_words=raw_words,
        related=[str(path.resolve()) for path in related or ()],
        scheduler=scheduler or "",
        lexicon=lexicon or "",
        word_list=word_list or "",
        base=base or "",
        files=files,
        encoding=encoding,
        skip_invalid=skip_invalid,
    )
    with using_gpu(gpu_id):
        train_into(project, output)
    print(f"\nThe pipeline is in {output}. Try: python -m spacy_depalgos parse --model {output}")
