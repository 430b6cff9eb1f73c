import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from .._catalog.ready import default_pipeline
from .._evaluation.report.comparison import Comparison
from .._evaluation.report.pages import write_comparison, write_side_by_side
from .._evaluation.report.side_by_side import as_tables, parse_with_each
from .._evaluation.systems import System, evaluate_systems, with_algorithms
from .._io.file_formats import HTML, check_output_format
from .._io.files import STANDARD_STREAM
from .._io.outputs import check_outputs, is_standard_output
from ._options import AlgorithmName, Encoding, GoldTags, Raw, SkipInvalid, given_text

_PAPERS = ("en_swap", "en_stepback", "en_topdown", "en_graph", "en_dlm", "en_astar")
_PAGE = Path("compare.html")


def compare(
    gold: Annotated[
        str | None,
        Argument(help="Treebank file, .spacy file, or a folder of either. Leave out with --text."),
    ] = None,
    systems: Annotated[
        list[str] | None,
        Argument(
            help="The same, or pipelines, which get the gold words and sentences. With --text: "
            "pipelines, by default the papers' six parsers."
        ),
    ] = None,
    text: Annotated[
        str | None,
        Option(help="Show how each pipeline parses this text, and where they differ. - is stdin."),
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help=f"The HTML page. Default: {_PAGE}, or none with --text."),
    ] = None,
    algorithm: Annotated[
        list[AlgorithmName] | None,
        Option(
            help="Also show each pipeline with this search on its network's scores. May be "
            "repeated. With --text, the default pipeline is then en_neural."
        ),
    ] = None,
    max_sentences: Annotated[int, Option(min=0, help="Draw at most this many sentences.")] = 200,
    gold_tags: GoldTags = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    raw: Raw = False,
) -> None:
    """Compare systems on gold trees, or on a sentence of your own: print a table and draw trees."""
    algorithms = [each.value for each in algorithm or ()]
    if text is not None:
        if gold_tags:
            raise ValueError("give --text or --gold-tags, not both: text has no tags")
        usual = [default_pipeline(algorithms[0])] if algorithms else _PAPERS
        names = usual if gold is None else (gold, *(systems or ()))
        _compare_on_text(text, with_algorithms(names, algorithms), output, max_sentences, encoding)
        return
    if gold is None or not systems:
        raise ValueError('name the GOLD trees and the SYSTEMS, or give --text "A sentence."')
    output = output or _PAGE
    check_outputs({"--output": output}, [gold, *systems])
    check_output_format(output, HTML)
    compared = with_algorithms(systems, algorithms)
    evaluations = evaluate_systems(
        Path(gold),
        compared,
        gold_tags=gold_tags,
        encoding=encoding,
        skip_invalid=skip_invalid,
        raw=raw,
    )
    comparison = Comparison(gold, [system.name for system in compared], evaluations)
    write_comparison(comparison, output, max_sentences=max_sentences)
    if not is_standard_output(output):
        print(f"{comparison.table()}\n\nPlots and trees: {output}")


def _compare_on_text(
    text: str, systems: list[System], output: Path | None, most: int, encoding: str | None
) -> None:
    check_outputs({"--output": output}, [text] if text == STANDARD_STREAM else [])
    check_output_format(output, HTML)
    sentences = parse_with_each(given_text(text, "--text", encoding), systems)
    if output:
        write_side_by_side(sentences[:most], output)
    if not (output and is_standard_output(output)):
        tables = as_tables(sentences) + (f"\n\nTrees: {output}" if output else "")
        echo(tables, color=False if os.environ.get("NO_COLOR") else None)
