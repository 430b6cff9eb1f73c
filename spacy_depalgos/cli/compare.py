from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._core.outputs import check_outputs, is_standard_output
from .._evaluation.report.comparison import Comparison
from .._evaluation.report.pages import write_comparison
from .._evaluation.systems import evaluate_systems
from ._options import Encoding, GoldTags, Raw, SkipInvalid


def compare(
    gold: Annotated[Path, Argument(help="Treebank file, .spacy file, or a folder of either.")],
    systems: Annotated[
        list[str], Argument(help="The same, or pipelines, which get the gold words and sentences.")
    ],
    output: Annotated[Path, Option("--output", "-o", help="The HTML page.")] = Path("compare.html"),
    max_sentences: Annotated[int, Option(min=0, help="Draw at most this many sentences.")] = 200,
    gold_tags: GoldTags = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    raw: Raw = False,
) -> None:
    """Compare systems on gold trees: print a table, and write a page with plots and trees."""
    check_outputs({"--output": output}, [gold, *systems])
    evaluations = evaluate_systems(
        gold, systems, gold_tags=gold_tags, encoding=encoding, skip_invalid=skip_invalid, raw=raw
    )
    comparison = Comparison(str(gold), systems, evaluations)
    write_comparison(comparison, output, max_sentences=max_sentences)
    if not is_standard_output(output):
        print(f"{comparison.table()}\n\nPlots and trees: {output}")
