import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from .._evaluation.report.comparison import Comparison
from .._evaluation.report.pages import write_comparison, write_side_by_side
from .._evaluation.report.side_by_side import as_tables, parse_with_each
from .._evaluation.systems import evaluate_systems
from .._io.file_formats import HTML, check_output_format
from .._io.files import STANDARD_STREAM
from .._io.outputs import check_outputs, is_standard_output
from .._io.text_input import read_chunks
from ._options import Encoding, GoldTags, Raw, SkipInvalid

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
    max_sentences: Annotated[int, Option(min=0, help="Draw at most this many sentences.")] = 200,
    gold_tags: GoldTags = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    raw: Raw = False,
) -> None:
    """Compare systems on gold trees, or on a sentence of your own: print a table and draw trees."""
    if text is not None:
        if gold_tags:
            raise ValueError("give --text or --gold-tags, not both: text has no tags")
        names = _PAPERS if gold is None else (gold, *(systems or ()))
        _compare_on_text(text, names, output, max_sentences, encoding)
        return
    if gold is None or not systems:
        raise ValueError('name the GOLD trees and the SYSTEMS, or give --text "A sentence."')
    output = output or _PAGE
    check_outputs({"--output": output}, [gold, *systems])
    check_output_format(output, HTML)
    evaluations = evaluate_systems(
        Path(gold),
        systems,
        gold_tags=gold_tags,
        encoding=encoding,
        skip_invalid=skip_invalid,
        raw=raw,
    )
    comparison = Comparison(gold, systems, evaluations)
    write_comparison(comparison, output, max_sentences=max_sentences)
    if not is_standard_output(output):
        print(f"{comparison.table()}\n\nPlots and trees: {output}")


def _compare_on_text(
    text: str, names: tuple[str, ...], output: Path | None, most: int, encoding: str | None
) -> None:
    is_piped = text == STANDARD_STREAM
    check_outputs({"--output": output}, [text] if is_piped else [])
    check_output_format(output, HTML)
    if is_piped:
        text = "".join(read_chunks(Path(text), encoding))
    elif any("\ud800" <= character <= "\udfff" for character in text):
        raise ValueError("--text is not in the terminal's encoding; pipe it in, with --encoding")
    sentences = parse_with_each(text, names)
    if output:
        write_side_by_side(sentences[:most], output)
    if not (output and is_standard_output(output)):
        tables = as_tables(sentences) + (f"\n\nTrees: {output}" if output else "")
        echo(tables, color=False if os.environ.get("NO_COLOR") else None)
