"""What `compare` finds out about several systems, and its table for the terminal."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..metric_names import METRIC_NAMES, format_score
from ..scoring import Evaluation
from ..significance import mcnemar, paired_permutation
from .trees import Node, Verdict

_TREE_METRICS = list(METRIC_NAMES)[: list(METRIC_NAMES).index("crossing") + 1]
_SEGMENTATION_METRICS = ["words", "sentences"]


class Difference(NamedTuple):
    """The gain of one system over another in one metric, and the p-values of two tests."""

    pair: str
    metric: str
    gain: str
    mcnemar: str
    permutation: str


class Comparison:
    def __init__(self, gold_name: str, names: Sequence[str], evaluations: Sequence[Evaluation]):
        self.gold_name, self.names, self.evaluations = gold_name, names, evaluations
        self.gold = evaluations[0].gold
        self.letters = [chr(ord("A") + i) if i < 26 else f"S{i + 1}" for i in range(len(names))]
        scores = [evaluation.scores() for evaluation in evaluations]
        resegmented = [key for key in _SEGMENTATION_METRICS if any(s[key] != 100 for s in scores)]
        self.rows = {METRIC_NAMES[k]: [s[k] for s in scores] for k in _TREE_METRICS + resegmented}
        self.differences = list(self._test_pairs())

    def table(self) -> str:
        lines = [f"{letter} = {name}" for letter, name in zip(self.letters, self.names)]
        lines += ["", " " * 30 + "".join(f"{letter:>8}" for letter in self.letters)]
        for metric, scores in self.rows.items():
            lines.append(f"{metric:<30}" + "".join(f"{format_score(s):>8}" for s in scores))
        if self.differences:
            header = Difference("", "", "gain", "p, McNemar", "p, permutation")
            lines += [
                "",
                *(
                    "{:<12}{:<4}{:>8}{:>13}{:>17}".format(*row)
                    for row in [header, *self.differences]
                ),
            ]
        return "\n".join(lines)

    def disputed_sentences(self) -> list[int]:
        """Where the systems differ (a lone system: from gold), the widest gap in errors first."""
        first, *others = self.evaluations
        if others:
            differs = np.any([first.differs_from(other) for other in others], axis=0)
            gaps = np.ptp([e.per_sentence(e.labelled) for e in self.evaluations], axis=0)
        else:
            differs = first.scored & ~first.labelled
            gaps = first.per_sentence(differs)
        disputed = np.flatnonzero(first.per_sentence(differs)).tolist()
        return sorted(disputed, key=lambda sentence: -gaps[sentence])

    def system_nodes(self, evaluation: Evaluation, sentence: int) -> list[Node]:
        """The system's own words in the text of a gold sentence, with its mistakes marked."""
        system = evaluation.system
        start, end = (
            bisect_left(system.extents, (at,)) for at in self.gold.sentence_extents[sentence]
        )
        nodes = []
        for word in range(start, end):
            head = system.heads[word] - start if start <= system.heads[word] < end else None
            nodes.append(Node(system.rows[word], head, _verdict(evaluation, word)))
        return nodes

    def _test_pairs(self) -> Iterator[Difference]:
        for i, j in combinations(range(len(self.names)), 2):
            first, second = self.evaluations[i], self.evaluations[j]
            for metric, before, after in (
                ("UAS", first.attached, second.attached),
                ("LAS", first.labelled, second.labelled),
            ):
                yield Difference(
                    f"{self.letters[j]} over {self.letters[i]}",
                    metric,
                    f"{(self.rows[metric][j] or 0) - (self.rows[metric][i] or 0):+.2f}",
                    _format_p(mcnemar(before, after)),
                    _format_p(
                        paired_permutation(first.per_sentence(before), first.per_sentence(after))
                    ),
                )


def _verdict(evaluation: Evaluation, system_word: int) -> Verdict:
    word = evaluation.gold_of[system_word]
    if word >= 0 and (evaluation.labelled[word] or not evaluation.scored[word]):
        return ""
    return "wrong-label" if word >= 0 and evaluation.attached[word] else "wrong-head"


def _format_p(p: float) -> str:
    return "<0.0001" if p < 0.0001 else f"{p:.4f}"
