"""Nivre's (2009) experiments on a dev set: transitions per word, and crossing arcs found.

Run it in the project folder, after the `jackknife` step.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._parsers.swap import decoder as swap
from ..._parsers.swap import oracle as swap_oracle
from .trials import Trials, command_line, print_header, print_row

DROPOUT = 0.15
VARIANTS: dict[str, dict[str, Any]] = {
    "swapping, lazy oracle": {},
    "swapping, eager oracle": {"oracle": "eager"},
    "no swapping, lifted trees": {"swapping": False},
}


def transitions(trials: Trials, parser: Any) -> list[str]:
    """For the oracle and the parser: transitions per word, and how well a line fits them."""
    settings = parser.settings
    gold, batch = trials.encode_dev(parser, projective=not settings.swapping)
    _, oracle = swap_oracle.derive(batch, gold.heads, settings.swapping, settings.oracle == "lazy")
    _, parsed = swap.parse(parser.model.open(), batch, 1, settings.beam_width, settings.swapping)
    return [
        f"{counts.sum() / batch.n_words:.3f} ({np.corrcoef(batch.lengths, counts)[0, 1]:.3f})"
        for counts in (oracle, parsed)
    ]


def main(arguments: Sequence[str]) -> None:
    cli = command_line(__doc__, epochs=13)
    cli.add_argument("--beam-width", type=int, default=8)
    options = cli.parse_args(arguments)
    trials = Trials(options)
    print_header(
        "", "oracle, transitions per word (r)", "parser", "UAS", "LAS", "crossing arcs found"
    )
    for name, settings in VARIANTS.items():
        config = {"beam_width": options.beam_width, **settings}
        parser = trials.train("depalgos_swap", config, DROPOUT)
        scores = trials.evaluate().scores()
        cells = (scores[key] or 0.0 for key in ("uas", "las", "crossing"))
        print_row(name, *transitions(trials, parser), *cells)
