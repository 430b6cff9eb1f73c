from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.files import STANDARD_STREAM
from .._core.loading import BUNDLED, portable_name
from .._core.outputs import check_outputs, open_output
from .._evaluation.report.pages import DRAWN_TREES, Gallery
from .._shards.formats import InputFormat
from .._shards.inputs import Inputs
from .._shards.parsing import ParseJob, number_sentences
from .._shards.runner import ShardedRun
from ..treebank._plus import Headers
from ..treebank.conllu import InvalidSentences
from ._options import Encoding, Progress, Scheduler, SkipInvalid, Workers


def parse(
    files: Annotated[
        list[Path] | None, Argument(help="Files or folders. Default: standard input.")
    ] = None,
    model: Annotated[
        str, Option("--model", "-m", help="A pipeline's folder or package, en or en_neural.")
    ] = BUNDLED,
    input_format: Annotated[
        InputFormat | None,
        Option(
            help="text: blank lines end paragraphs. paragraphs: one to a line. lines: a sentence "
            "to a line. tokenized: the same, with spaces between words. vertical: a word to a "
            "line, and blank lines between sentences. conllu: a treebank. Default: conllu for "
            "treebank files, else text."
        ),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="CoNLL-U file. Default: standard output.")
    ] = None,
    html: Annotated[
        Path | None, Option(help=f"Also draw the first {DRAWN_TREES} trees on this HTML page.")
    ] = None,
    nbest: Annotated[
        int | None, Option(metavar="K", min=1, help="Write up to K trees for each sentence.")
    ] = None,
    confidence: Annotated[
        bool, Option("--confidence", help="Write the confidence of each head and sentence.")
    ] = False,
    keep_tags: Annotated[
        bool, Option("--keep-tags", help="Parse with a treebank's own tags, and keep them.")
    ] = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    progress: Progress = None,
) -> None:
    """Parse text or treebank files, and write CoNLL-U."""
    inputs = Inputs(files or [STANDARD_STREAM], input_format, encoding=encoding)
    check_outputs({"the CoNLL-U output": output or STANDARD_STREAM, "--html": html})
    check_outputs({"--html": html}, inputs.files)
    invalid, gallery, headers = InvalidSentences(skip_invalid), Gallery(), Headers()
    with ShardedRun(output, workers=workers, scheduler=scheduler, progress=progress) as run:
        job = ParseJob(
            portable_name(model),
            run.version_of(portable_name(model)),
            nbest=nbest,
            confidence=confidence,
            keep_tags=keep_tags,
            skip_invalid=skip_invalid,
            name_files=len(inputs.files) > 1,
        )
        if scheduler is None:
            job.pipeline()  # Fail before waiting for input; forked workers also inherit this copy.
        with open_output(output, scratch=run.folder) as file:
            for conllu in number_sentences(run.map(job, inputs, key=repr(job)), invalid):
                file.write(headers.tidy(conllu))
                if html:
                    gallery.add(conllu)
    if html:
        gallery.write(html)
    invalid.warn()
