"""Nivre's (2009) experiments on a dev set: transitions per word, and crossing arcs found.

Run it in the project folder, after the `jackknife` step.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._parsers.swap import decoder as swap
from ..._parsers.swap import oracle as swap_oracle
from .tables import print_header, print_row
from .trials import Trials, command_line

VARIANTS: dict[str, dict[str, Any]] = {
    "swapping, lazy oracle": {},
    "swapping, eager oracle": {"oracle": "eager"},
    "no swapping, lifted trees": {"swapping": False},
}


def count_transitions(trials: Trials, parser: Any) -> dict[str, Any]:
    """For the oracle and the parser: transitions per word, and how well a line fits them."""
    settings = parser.settings
    gold, batch = trials.encode_dev(parser, projective=not settings.swapping)
    _, oracle = swap_oracle.derive(batch, gold.heads, settings.swapping, settings.oracle == "lazy")
    _, parsed = swap.parse(parser.model.open(), batch, 1, settings.beam_width, settings.swapping)
    return {
        name: [counts.sum() / batch.n_words, np.corrcoef(batch.lengths, counts)[0, 1]]
        for name, counts in (("oracle", oracle), ("parser", parsed))
    }


def main(arguments: Sequence[str]) -> None:
    cli = command_line(__doc__)
    cli.add_argument("--beam-width", type=int, default=8)
    options = cli.parse_args(arguments)
    trials = Trials(options)
    shipped = trials.shipped("swap" if options.beam_width == 1 else "swap_beam")
    print_header(
        "", "oracle, transitions per word (r)", "parser", "LAS", "whole sentences",
        "crossing arcs found",
    )  # fmt: skip
    for name, settings in VARIANTS.items():
        recipe = shipped.but(beam_width=options.beam_width, **settings)
        runs = trials.runs(recipe, partial(count_transitions, trials))
        slopes = ("{:.3f} ({:.3f})".format(*runs.mean(key)) for key in ("oracle", "parser"))
        print_row(name, *slopes, *map(runs.spread, ("las", "whole_sentence_labelled", "crossing")))
