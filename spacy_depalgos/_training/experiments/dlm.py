"""The experiments of Chen, Zhang and Li (2012) on a dev set. Finished runs are kept and reused."""

import argparse
import hashlib
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.util import fix_random_seed

from ..._core.loading import load_pipeline, pipeline_version
from ..._core.outputs import atomic_write
from ..._evaluation.significance import mcnemar
from ..._parsers.dlm import events as dlm
from ..._parsers.dlm.component import MIN_COUNT
from ..._parsers.dlm.counts import CountsFile
from ..._parsers.dlm.model import BUCKET_NAMES, build_buckets
from ..._parsers.graph import arcs
from ..._parsers.graph.model import ARC_TABLES
from .dlm_text import count_text, parse_text
from .trials import DROPOUT, Trials, changed, command_line, print_header, print_row

SYSTEMS: dict[str, dict[str, Any]] = {
    "MST1": {"order": 1},
    "MST2": {"order": 2},
    "MSTB1": {"order": 1, "higher_order": True},
    "MSTB2": {"order": 2, "higher_order": True},
}
BEAM_WIDTHS = (1, 2, 4, 8, 16)
THRESHOLDS = (0.03, 0.01, 0.005, 0.001)
MOST_CHILDREN = 7
MAX_LENGTH = 200
# The experiments score heads only, so the labeller is kept as cheap as can be.
MODEL = {"label_templates": ["child.tag head.tag side"]}
PAPER_TEMPLATES = [
    f"bucket side {atoms}"
    for atoms in ("", "head.tag", "head.word", "child.tag", "child.word")
    + ("head.tag child.tag", "head.word child.word")
]


class Result(NamedTuple):
    attached: np.ndarray  # for each word that is not punctuation
    children: np.ndarray  # for each word
    has_right_children: np.ndarray
    words_per_second: np.ndarray

    @property
    def uas(self) -> float:
        return 100 * float(self.attached.mean())

    def against(self, baseline: "Result") -> tuple[float, str, str]:
        p_value = mcnemar(self.attached, baseline.attached)
        return self.uas, f"{self.uas - baseline.uas:+.2f}", f"{p_value:.1g}"


class Experiments:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.trials = options, Trials(options)
        self.baseline = str(Path("training", options.treebank, "graph", "model-best"))
        source = (str(options.raw_dir.resolve()), pipeline_version(self.baseline))
        self.folder = Path("training", options.treebank, "dlm-experiments", _digest(source))

    def counts(self, every: int = 1) -> Path:
        parsed, counts = self.folder / "parses.msgpack", self.folder / f"counts-{every}.dlm"
        if not parsed.exists():
            parse_text(self.options.raw_dir, self.baseline, parsed, self.options.workers)
        if not counts.exists():
            count_text(parsed, counts, dlm.LARGEST_ORDER if every == 1 else 3, every)
        return counts

    def run(self, settings: dict[str, Any], every: int | None = 1) -> dict[int, Result]:
        """Results by K, with the DLM of one shard in `every`, or with none."""
        recipe = (settings, every, self.options.epochs, self.options.share)
        path = self.folder / f"{_digest(recipe)}.npz"
        # Only these two are compared by K. They train once, with the default K.
        swept = every == 1 and set(settings) <= {"order", "decoding"} and settings["order"] == 1
        widths = BEAM_WIDTHS if swept else (8,)
        if not path.exists():
            parser = self.train(settings, every)
            results = [self.evaluate(parser, width) for width in widths]
            with atomic_write(path) as file:
                np.savez_compressed(file, *map(np.array, zip(*results)))
        with np.load(path) as saved:
            return dict(zip(widths, map(Result._make, zip(*saved.values()))))

    def train(self, settings: dict[str, Any], every: int | None) -> Any:
        settings = {
            **settings,
            "max_length": MAX_LENGTH,
            "model": {**MODEL, **settings.get("model", {})},
        }
        if every is None:
            return self.trials.train("depalgos_graph", settings)
        fix_random_seed(0)
        parser = self.trials.add("depalgos_dlm", settings)
        parser.initialize(self.trials.examples.copy, dlm=self.counts(every))
        for _ in range(self.trials.epochs):
            parser.update(self.trials.examples, drop=DROPOUT)
        return parser

    def evaluate(self, parser: Any, width: int) -> Result:
        _, batch = self.trials.encode_dev(parser, projective=False)
        with changed(parser, beam_width=width):
            scored = self.trials.evaluate()
            start = time.process_time()
            parser._decode(batch, 1)
            speed = np.array(batch.n_words / (time.process_time() - start))
        attached = scored.attached[scored.scored & ~scored.is_punctuation]
        return Result(attached, scored.children, scored.has_right_children, speed)

    def mst1(self, every: int | None = 1, **settings: Any) -> Result:
        return self.run({"order": 1, **settings}, every)[8]


def _digest(recipe: object) -> str:
    return hashlib.sha256(repr(recipe).encode()).hexdigest()[:12]


def compare_systems(experiments: Experiments) -> None:
    print_header("parser", "UAS", "with the DLM", "gain", "McNemar's p")
    for name, settings in SYSTEMS.items():
        baseline = experiments.run(settings, None)[8]
        print_row(name, baseline.uas, *experiments.run(settings)[8].against(baseline))


def compare_decoding(experiments: Experiments) -> None:
    runs = [experiments.run({"order": 1}), experiments.run({"order": 1, "decoding": "rescoring"})]
    print_header("K", "Intersect", "Rescoring", "Intersect, words/s", "Rescoring, words/s")
    for width in BEAM_WIDTHS:
        speeds = (f"{run[width].words_per_second.round(-2):,.0f}" for run in runs)
        print_row(width, *(run[width].uas for run in runs), *speeds)


def compare_variants(experiments: Experiments) -> None:
    baseline = experiments.mst1(None)
    paper = {"backoff": "none", "min_count": 1, "model": {"templates": {"dlm": PAPER_TEMPLATES}}}
    variants: dict[str, dict[str, Any]] = {
        "the paper's": paper,
        "words of all orders": {"backoff": "orders"},
        **{f"N = {order}": {} if order == 3 else {"dlm_order": order} for order in range(1, 5)},
    }
    print_header("DLM on MST1", "UAS", "gain", "McNemar's p")
    for name, settings in variants.items():
        print_row(name, *experiments.mst1(**settings).against(baseline))
    print_header("raw words", "UAS", "gain", "McNemar's p")
    for every in (16, 4, 1):
        words = CountsFile(experiments.counts(every)).description.words
        print_row(f"{words:,}", *experiments.mst1(every).against(baseline))


def compare_by_children(experiments: Experiments) -> None:
    results = experiments.mst1(None), experiments.mst1()
    groups = np.minimum(results[0].children, MOST_CHILDREN)
    print_header("children", "heads", "MST1", "with the DLM", "gain")
    for count in np.unique(groups[groups > 0]).tolist():
        before, after = (100 * r.has_right_children[groups == count].mean() for r in results)
        name = f"{count} or more" if count == MOST_CHILDREN else count
        print_row(name, (groups == count).sum(), before, after, f"{after - before:+.2f}")


def measure_coverage_and_pruning(experiments: Experiments) -> None:
    parser: Any = load_pipeline(experiments.baseline).get_pipe("parser")
    parser.vocab = experiments.trials.nlp.vocab
    gold, batch = experiments.trials.encode_dev(parser, projective=False)
    levels = [(unit, order) for unit in dlm.UNITS for order in (1, 3)]
    buckets = build_buckets(CountsFile(experiments.counts()), levels, MIN_COUNT)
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
    cli = command_line(__doc__, epochs=3)
    cli.add_argument("--raw-dir", default="", help="plain text for the DLM")
    cli.add_argument("--workers", type=int, default=1, help="processes that parse the text")
    options = cli.parse_args(arguments)
    if not options.raw_dir or not Path(options.raw_dir).exists():
        cli.error("give --raw-dir (--vars.raw_dir), a folder of plain text in this language")
    if not Path("training", options.treebank, "graph", "model-best").exists():
        cli.error("train the baseline first: run the workflow `all` with --vars.algorithm graph")
    options.raw_dir = Path(options.raw_dir)
    experiments = Experiments(options)
    compare_systems(experiments)
    compare_by_children(experiments)
    compare_decoding(experiments)
    compare_variants(experiments)
    measure_coverage_and_pruning(experiments)
