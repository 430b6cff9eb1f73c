from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._evaluation.metric_names import METRIC_NAMES, format_score, write_scores
from .._evaluation.systems import System, evaluate_systems
from .._io.file_formats import JSON, check_output_format
from .._io.outputs import check_outputs, is_standard_output
from ._options import Algorithm, Encoding, GoldTags, Raw, SkipInvalid


def evaluate(
    gold: Annotated[Path, Argument(help="Treebank file, .spacy file, or a folder of either.")],
    system: Annotated[
        str, Argument(help="The same, or a pipeline, which gets the gold words and sentences.")
    ],
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the scores to this file as JSON.")
    ] = None,
    algorithm: Algorithm = None,
    gold_tags: GoldTags = False,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    raw: Raw = False,
) -> None:
    """Score a system against gold trees, by the rules of the CoNLL 2018 shared task."""
    check_outputs({"--output": output}, [gold, system])
    check_output_format(output, JSON)
    [evaluation] = evaluate_systems(
        gold,
        [System(system, algorithm and algorithm.value)],
        gold_tags=gold_tags,
        encoding=encoding,
        skip_invalid=skip_invalid,
        raw=raw,
    )
    scores = evaluation.scores()
    if output:
        write_scores(scores, output)
    if not (output and is_standard_output(output)):
        for key, score in scores.items():
            print(f"{METRIC_NAMES[key]:<32}{format_score(score):>7}")
