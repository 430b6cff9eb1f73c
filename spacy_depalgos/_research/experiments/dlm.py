"""The experiments of Chen, Zhang and Li (2012) on a dev set.

Run it in the project folder, after the `jackknife` step. Scores leave out punctuation.
"""

import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..._catalog.loading import load_pipeline
from ..._parsers.dlm import events as dlm
from ..._parsers.dlm.component import MIN_COUNT
from ..._parsers.dlm.counts import CountsFile
from ..._parsers.dlm.model import BUCKET_NAMES, build_buckets
from ..._parsers.graph import arcs
from ..._parsers.graph.model import ARC_TABLES
from .dlm_text import ParsedText
from .tables import Runs, Spread, print_header, print_row
from .trials import Recipe, Trials, changed, command_line

UAS = "uas_no_punct"
SYSTEMS: dict[str, dict[str, Any]] = {
    "MST1": {"order": 1, "higher_order": False},
    "MST2": {"order": 2, "higher_order": False},
    "MSTB1": {"order": 1, "higher_order": True},
    "MSTB2": {"order": 2, "higher_order": True},
}
# One shard in so many is counted, for the curve and for the comparison of two parsers' counts.
AMOUNTS, COMPARED_AMOUNT = (16, 4, 1), 4
BEAM_WIDTHS = (1, 2, 4, 8, 16)
THRESHOLDS = (0.03, 0.01, 0.005, 0.001)
MOST_CHILDREN = 7
PAPER_TEMPLATES = [
    f"bucket side {atoms}"
    for atoms in ("", "head.tag", "head.word", "child.tag", "child.word")
    + ("head.tag child.tag", "head.word child.word")
]


class Experiments:
    def __init__(self, trials: Trials, text: ParsedText) -> None:
        self.trials, self.text, self.shipped = trials, text, trials.shipped("dlm")

    def baseline(self, system: str = "MST1") -> Runs:
        """Trained in the same way, but without the DLM."""
        settings = {**self.shipped.settings, **SYSTEMS[system]}
        del settings["dlm_order"]
        return self.trials.runs(self.shipped._replace(factory="depalgos_graph", settings=settings))

    def recipe(self, system: str = "MST1", counts: Path | None = None) -> Recipe:
        return self.shipped._replace(dlm=counts or self.text.counts(1)).but(**SYSTEMS[system])

    def mst1(self, once: bool = False, **settings: object) -> Runs:
        measure = partial(sweep_beam_widths, self.trials)
        return self.trials.runs(self.recipe().but(**settings), measure, once=once)


def sweep_beam_widths(trials: Trials, parser: Any) -> dict[str, Any]:
    """The parser was trained with its own K."""
    _, batch = trials.encode_dev(parser, projective=False)
    scores, speeds = [], []
    for width in BEAM_WIDTHS:
        with changed(parser, beam_width=width):
            start = time.process_time()
            parser._decode(batch, 1)
            speeds.append(batch.n_words / (time.process_time() - start))
            scores.append(trials.evaluate().scores()[UAS])
    return {"by_width": scores, "speed_by_width": speeds}


def compare_systems(experiments: Experiments) -> None:
    print_header("parser", "UAS", "with the DLM", "gain", "p")
    for name in SYSTEMS:
        baseline = experiments.baseline(name)
        is_mst1 = name == "MST1"
        runs = experiments.mst1() if is_mst1 else experiments.trials.runs(experiments.recipe(name))
        print_row(name, baseline.spread(UAS), runs.spread(UAS), *runs.against(baseline, UAS))


def compare_texts(experiments: Experiments, better: ParsedText | None, better_name: str) -> None:
    baseline = experiments.baseline()
    texts = [("`graph`", experiments.text, every) for every in AMOUNTS]
    texts += [(f"`{better_name}`", better, COMPARED_AMOUNT)] if better else []
    print_header("parsed by", "words", "UAS of MST1", "gain", "p")
    for name, text, every in texts:
        counts = text.counts(every)
        recipe = experiments.recipe(counts=counts)
        runs = experiments.mst1() if every == 1 else experiments.trials.runs(recipe)
        words = CountsFile(counts).description.words
        print_row(name, f"{words:,}", runs.spread(UAS), *runs.against(baseline, UAS))


def compare_decoding(experiments: Experiments) -> None:
    runs = experiments.mst1(once=True)[0], experiments.mst1(True, decoding="rescoring")[0]
    print_header("K", "Intersect", "Rescoring", "Intersect, words/s", "Rescoring, words/s")
    for index, width in enumerate(BEAM_WIDTHS):
        speeds = (f"{run['speed_by_width'][index].round(-2):,.0f}" for run in runs)
        print_row(width, *(run["by_width"][index] for run in runs), *speeds)


def compare_variants(experiments: Experiments) -> None:
    baseline, recipe = experiments.baseline(), experiments.recipe()
    model = {**recipe.settings["model"], "templates": {"dlm": PAPER_TEMPLATES}}
    variants = {
        "the paper's": recipe.but(backoff="none", min_count=1, model=model),
        **{f"N = {order}": recipe.but(dlm_order=order) for order in range(1, 5)},
    }
    print_header("DLM on MST1", "UAS", "gain", "p")
    for name, variant in variants.items():
        is_usual = variant == recipe
        runs = experiments.mst1(True) if is_usual else experiments.trials.runs(variant, once=True)
        print_row(name, runs.spread(UAS), *runs.against(baseline, UAS))


def compare_by_children(experiments: Experiments) -> None:
    systems = experiments.baseline(), experiments.mst1()
    groups = np.minimum(systems[0][0]["children"], MOST_CHILDREN)
    print_header("children", "heads", "MST1", "with the DLM", "gain")
    for count in np.unique(groups[groups > 0]).tolist():
        before, after = (
            np.array([100 * run["has_right_children"][groups == count].mean() for run in runs])
            for runs in systems
        )
        name = f"{count} or more" if count == MOST_CHILDREN else count
        gain = Spread(after - before, signed=True)
        print_row(name, (groups == count).sum(), before.mean(), after.mean(), gain)


def measure_coverage_and_pruning(experiments: Experiments, baseline: str) -> None:
    parser: Any = load_pipeline(baseline).get_pipe("parser")
    parser.vocab = experiments.trials.nlp.vocab
    gold, batch = experiments.trials.encode_dev(parser, projective=False)
    levels = [(unit, order) for unit in dlm.UNITS for order in (1, 3)]
    buckets = build_buckets(CountsFile(experiments.text.counts(1)), levels, MIN_COUNT)
    print_header("gold dev events, %", *BUCKET_NAMES)
    for (unit, order), keys in zip(levels, dlm.list_events(batch, gold.heads, levels).T):
        counts = np.bincount(buckets.look_up(keys.tolist()), minlength=len(BUCKET_NAMES))
        print_row(f"{unit}, N = {order}", *(100 * counts / len(keys)))
    print_header("`prune_threshold`", "heads kept for each word", "gold arcs kept, %")
    trees = np.split(gold.heads, batch.offsets[1:-1])
    for threshold in THRESHOLDS:
        scored = arcs.score_arcs(parser.model.open(*ARC_TABLES), batch, threshold, True)
        size = sum(kept.sum() for _, kept in scored)
        found = sum(kept[t, np.arange(1, len(kept))].sum() for (_, kept), t in zip(scored, trees))
        print_row(str(threshold), size / batch.n_words, 100 * found / batch.n_words)


def main(arguments: Sequence[str]) -> None:
    cli = command_line(__doc__)
    cli.add_argument("--raw-dir", default="", help="plain text for the DLM")
    cli.add_argument("--workers", type=int, default=1, help="processes that parse the text")
    cli.add_argument("--better-parser", help="such as en_neural, to compare its counts")
    options = cli.parse_args(arguments)
    if not options.raw_dir or not Path(options.raw_dir).exists():
        cli.error("give --raw-dir (--vars.raw_dir), a folder of plain text in this language")
    baseline = str(Path("training", options.treebank, "graph", "model-best"))
    if not Path(baseline).exists():
        cli.error("train the baseline first: run the workflow `all` with --vars.algorithm graph")
    trials = Trials(options)
    parsed = partial(
        ParsedText, Path(options.raw_dir), folder=trials.folder, workers=options.workers
    )
    experiments = Experiments(trials, parsed(baseline))
    compare_systems(experiments)
    compare_by_children(experiments)
    better = options.better_parser
    compare_texts(experiments, better and parsed(better, step=COMPARED_AMOUNT), better)
    compare_decoding(experiments)
    compare_variants(experiments)
    measure_coverage_and_pruning(experiments, baseline)
