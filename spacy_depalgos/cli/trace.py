"""The `trace` command."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import srsly
from spacy.language import Language
from typer import Argument, Option

from .._catalog.algorithms import PARSER, use_algorithm
from .._catalog.loading import load_pipeline
from .._catalog.ready import default_pipeline
from .._evaluation.report.trace_page import write_trace_page
from .._evaluation.systems import read_annotated
from .._io.file_formats import HTML, JSON, check_output_format
from .._io.files import STANDARD_STREAM
from .._io.outputs import check_outputs, open_output
from .._parsers.traces.trace import Trace
from ..treebank.annotate import annotate
from ..treebank.sentence import Sentence
from ._options import AlgorithmName, Encoding, given_text


def trace(
    text: Annotated[
        str, Argument(help="One or more sentences; with --gold, a treebank file. - is stdin.")
    ],
    algorithm: Annotated[
        AlgorithmName | None, Option(help="Default: that of the pipeline's own parser.")
    ] = None,
    model: Annotated[
        str | None,
        Option("--model", "-m", help="A pipeline. Default: en_neural, or en without --algorithm."),
    ] = None,
    gold: Annotated[
        bool,
        Option("--gold", help="Also give the oracle's steps, and where the parser leaves them."),
    ] = False,
    sentence: Annotated[
        str | None,
        Option(
            metavar="ID", help="With --gold: its sent_id, or else its number. Default: the first."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            help="An .html page to step through, or a .json file. Default: a table.",
        ),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Show the steps by which an algorithm parses a sentence."""
    if sentence is not None and not gold:
        raise ValueError("--sentence chooses from a treebank file, and needs --gold")
    is_json = output is not None and output.suffix.lower() == ".json"
    check_outputs({"--output": output}, [text] if gold or text == STANDARD_STREAM else [])
    check_output_format(output, JSON if is_json else HTML)
    given = _choose(Path(text), sentence, encoding) if gold else given_text(text, "TEXT", encoding)
    name = algorithm and algorithm.value
    nlp = _load(model or default_pipeline(name), name)
    traces = [_trace_gold(nlp, given)] if isinstance(given, Sentence) else _trace_text(nlp, given)
    if output is not None and not is_json:
        return write_trace_page(traces, output)
    data = [{**asdict(each), "departure": each.departure} for each in traces if is_json]
    shown = srsly.json_dumps(data, indent=2) if is_json else "\n\n".join(map(str, traces))
    with open_output(output) as file:
        file.write(shown.encode() + b"\n")


def _load(model: str, algorithm: str | None) -> Language:
    nlp = load_pipeline(model)
    own = getattr(dict(nlp.pipeline).get(PARSER), "algorithm", None)
    if algorithm is None and own is None:
        raise ValueError(f"the parser of {model} is none of the algorithms; name an --algorithm")
    return nlp if algorithm in (None, own) else use_algorithm(nlp, str(algorithm), {})


def _choose(file: Path, wanted: str | None, encoding: str | None) -> Sentence:
    numbered = None
    for number, sentence in enumerate(read_annotated(file, encoding=encoding), 1):
        if wanted in (None, sentence.comment("sent_id")):
            return sentence
        numbered = sentence if wanted == str(number) else numbered
    if numbered is None:
        raise ValueError(f"{file} has no sentence {wanted or 1}")
    return numbered


def _trace_text(nlp: Language, text: str) -> list[Trace]:
    parser: Any = nlp.get_pipe(PARSER)
    return [parser.trace(span) for span in nlp(text).sents if span.text.strip()]


def _trace_gold(nlp: Language, sentence: Sentence) -> Trace:
    if None in sentence.heads:
        raise ValueError(f"{sentence.file}: --gold needs a head for every word of the sentence")
    parser: Any = nlp.get_pipe(PARSER)
    [(_, span)] = annotate(nlp, [sentence], keep_tags=False)
    found = parser.trace(span, sentence.heads)
    labels = [word.deprel for word in sentence.words]
    return replace(found, oracle=replace(found.oracle, labels=labels))
