from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._catalog.ready import default_pipeline, portable_name
from .._evaluation.report.pages import DRAWN_TREES, Gallery
from .._io.file_formats import HTML, check_output_format
from .._io.files import STANDARD_STREAM
from .._io.outputs import check_outputs, open_output
from .._shards.formats import InputFormat
from .._shards.inputs import Inputs
from .._shards.output_formats import output_format
from .._shards.runner import ShardedRun
from ..treebank.conllu import InvalidSentences, wants_ten_columns
from ._options import Algorithm, Encoding, Progress, Scheduler, SkipInvalid, Workers


def parse(
    files: Annotated[
        list[Path] | None, Argument(help="Files or folders. Default: standard input.")
    ] = None,
    model: Annotated[
        str | None,
        Option(
            "--model",
            "-m",
            help="A name that `pipelines` lists, a folder or a package. Default: en, or en_neural "
            "with --algorithm.",
        ),
    ] = None,
    algorithm: Algorithm = None,
    input_format: Annotated[
        InputFormat | None,
        Option(
            help="text: blank lines end paragraphs. pdf-text: the same, but a blank line may stand "
            "inside a sentence. paragraphs: one to a line. lines: a sentence to a line. tokenized: "
            "the same, with spaces between words. vertical: a word to a line, and blank lines "
            "between sentences. jsonl: a JSON object with a text on each line. conllu: a treebank. "
            "Default: conllu for treebank files, jsonl for JSON, else text."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A CoNLL-U or .spacy file. Default: standard output."),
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
    offsets: Annotated[
        bool,
        Option("--offsets", help="Write each token's place in the input, and the exact spaces."),
    ] = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    progress: Progress = None,
) -> None:
    """Parse text or treebank files, and write CoNLL-U or spaCy's Docs."""
    search = algorithm and algorithm.value
    model = model or default_pipeline(search)
    written = output_format(output)
    written.check(nbest, offsets, input_format)
    inputs = Inputs(
        files or [STANDARD_STREAM],
        input_format,
        encoding=encoding,
        skip_invalid=skip_invalid,
        originals=offsets,
        for_docs=written.needs_whole_docs,
    )
    check_outputs({"the output": output or STANDARD_STREAM, "--html": html}, inputs.files)
    check_output_format(html, HTML)
    invalid, gallery = InvalidSentences(skip_invalid), Gallery()
    with ShardedRun(output, workers=workers, scheduler=scheduler, progress=progress) as run:
        job = written.job(
            portable_name(model),
            run.version_of(portable_name(model)),
            algorithm=search,
            nbest=nbest,
            confidence=confidence,
            keep_tags=keep_tags,
            skip_invalid=skip_invalid,
            name_files=len(inputs.files) > 1,
            offsets=offsets,
            ten_columns=wants_ten_columns(output),
        )
        if scheduler is None:
            job.pipeline()  # Fail before waiting for input; forked workers also inherit this copy.
        results = run.map(job, inputs, key=repr(job))
        with open_output(output, scratch=run.folder) as file:
            written.write(results, file, run.folder, invalid, gallery.add if html else None)
    if html:
        gallery.write(html)
    invalid.warn()
