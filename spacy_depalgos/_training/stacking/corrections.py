"""The stage that gives each algorithm the weights that it adds to a network.

A network has memorized its treebank, and its scores for it would leave nothing to correct. So it
reads the treebank through dropout, which makes it err about as often as on new text.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import spacy
from spacy.language import Language
from spacy.training import Example
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed

from ..._catalog.algorithms import ALGORITHMS, PARSER
from ..._parsers.base.stacking import StackableParser
from ..._parsers.dlm.counts import CountsFile, tag_attribute
from ..._parsers.neural.parser import NeuralParser
from ..._parsers.trees.scored import ScoredTrees
from ...treebank.docs import read_docs
from ..adapting.rehearsal import within
from ..data.corpus import make_example, tagged_examples
from ..loop.scores import attachment_score
from ..recipe.stages import Stage

_MOST_WORDS, _WORDS_PER_PASS = 300_000, 5000
_NETWORK_DROPOUT, _TABLE_DROPOUT = 0.2, 0.3
# A dev set tells the scales apart only if it has a few hundred errors.
_WORDS_TO_TUNE = 5000
# Of the bytes: the largest table before it is rounded, and the DLM's events.
_TABLE_SHARE, _COUNTS_SHARE, _BYTES_PER_EVENT = 0.3, 0.3, 5.5
# Only common events are kept, so that counting the treebank itself does not give its trees away.
_WORDS_PER_EVENT = 10
# Each is tried in turn: the step to which weights are rounded, beside their usual size.
_ROUNDING_STEPS = (0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7, 2.2, 3.0)


class _Method(NamedTuple):
    """
    temperature: divides the network's scores in training, so that the tables meet more rivals
    scales:      of the tables beside the network; the first stands unless the dev set tells
    settings:    in training
    """

    epochs: int
    temperature: float
    scales: Sequence[float]
    settings: dict[str, Any]
    fewer_bits: int = 0


_GREEDY = _Method(4, 1.0, (0.5, 0.25, 0.7), {}, fewer_bits=2)
_GLOBAL = _Method(8, 5.0, (0.8, 0.35, 0.55, 1.1), {"learner": "adagrad", "prune_threshold": 0.1})
_METHODS = {
    "swap": _GREEDY,
    "stepback": _GREEDY,
    "topdown": _GLOBAL._replace(epochs=4, fewer_bits=1),
    "graph": _GLOBAL,
    "dlm": _GLOBAL._replace(settings={**_GLOBAL.settings, "beam_width": 2}),
    "astar": _GLOBAL._replace(epochs=4, fewer_bits=1),
}


@dataclass(frozen=True, kw_only=True)
class StackAlgorithms(Stage):
    """`output` is a file in the folder of the pipeline's network."""

    pipeline: Path
    train: Path
    dev: Path
    counts: Path
    max_bytes: int
    seed: int = 0
    work: Path = field(compare=False)  # so that nothing else is left in the pipeline

    @property
    def stamp(self) -> Path:
        return self.work.with_name(f".{self.work.name}.recipe")

    def run(self) -> None:
        nlp = spacy.load(self.pipeline)
        network: Any = nlp.get_pipe(PARSER)
        fix_random_seed(self.seed)
        docs = read_docs(self.train, nlp.vocab)
        trees = score_trees(network, list(within(map(make_example, docs), _MOST_WORDS)))
        parsers = self._new_parsers(nlp, trees)
        bits = int(np.log2(min(_TABLE_SHARE * self.max_bytes, 16 * len(trees.heads))))
        dev = tagged_examples(nlp, read_docs(self.dev, nlp.vocab), [PARSER])
        print(f"LAS on dev with the network's own search: {attachment_score(network, dev):.2f}")
        for parser in parsers.values():
            _learn(parser, trees, bits)
            _tune_scale(parser, dev)
        network.added_weights = _saved_within(parsers, self.max_bytes)
        for name, parser in parsers.items():
            print(f"With {name}: {attachment_score(parser, dev):.2f}", flush=True)
        network.save_added_weights(self.output.parent)

    def _new_parsers(self, nlp: Language, trees: ScoredTrees) -> dict[str, StackableParser]:
        config = {"arc_scorer": PARSER}
        parsers: dict[str, Any] = {
            name: nlp.create_pipe(f"depalgos_{name}", config=config) for name in ALGORITHMS
        }
        _, tags, words = CountsFile(self.counts).description
        if tags and tags == tag_attribute(list(trees.values)):
            events = min(
                _COUNTS_SHARE * self.max_bytes / _BYTES_PER_EVENT, words / _WORDS_PER_EVENT
            )
            parsers["dlm"].use_counts(self.counts, int(events))
        else:
            print("The DLM gets no weights: it needs text with the same tags as the treebank's.")
            del parsers["dlm"]
        return parsers


def score_trees(network: NeuralParser, examples: list[Example]) -> ScoredTrees:
    passes = minibatch_by_words(examples, _WORDS_PER_PASS)
    parts = (network.score_gold(list(some), _NETWORK_DROPOUT) for some in passes)
    return ScoredTrees.join([part for part in parts if part is not None])


def _learn(parser: StackableParser, trees: ScoredTrees, bits: int) -> None:
    method, settings = _METHODS[parser.algorithm], parser.settings
    trees = trees._replace(arcs=[scores / method.temperature for scores in trees.arcs])
    parser.settings = replace(settings, **method.settings)
    parser.learn_corrections(trees, bits - method.fewer_bits, method.epochs, _TABLE_DROPOUT)
    parser.settings = settings


def _tune_scale(parser: StackableParser, dev: list[Example]) -> None:
    scales, scores = _METHODS[parser.algorithm].scales, {}
    for scale in scales if sum(map(len, dev)) >= _WORDS_TO_TUNE else ():
        parser.scale_corrections(scale)
        scores[scale] = attachment_score(parser, dev)
        parser.scale_corrections(1 / scale)
    parser.scale_corrections(max(scores, key=scores.__getitem__, default=scales[0]))


def _saved_within(parsers: dict[str, StackableParser], max_bytes: int) -> dict[str, bytes]:
    """Round the weights until they fit. Few different values compress well."""
    exact = {name: parser.to_bytes() for name, parser in parsers.items()}
    for step in _ROUNDING_STEPS:
        for name, parser in parsers.items():
            for table in parser.from_bytes(exact[name]).model.tables.values():
                table.round(step)
        saved = {name: parser.to_bytes() for name, parser in parsers.items()}
        if sum(map(len, saved.values())) + 1000 <= max_bytes:
            return saved
    raise ValueError(f"The algorithms' weights cannot be made to fit {max_bytes:,} bytes.")
