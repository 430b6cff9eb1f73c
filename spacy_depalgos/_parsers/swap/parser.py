"""depalgos_swap: transition-based parsing with SWAP (Nivre 2009)."""

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..base.analysis import Encoded
from ..base.stacking import StackableParser
from ..traces.steps import Step
from . import decoder, steps
from .model import CORRECTIONS


class SwapParser(StackableParser):
    algorithm, _corrections = "swap", CORRECTIONS

    @property
    def _projective(self) -> bool:
        return not self.settings.swapping

    def _table_widths(self) -> dict[str, int]:
        return {"transition": 4}

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        settings, lazy = self.settings, self.settings.oracle == "lazy"
        early, adaptive = settings.update == "early", settings.learner == "adagrad"
        with self.model.learning("transition", dropout=drop, adaptive=adaptive) as tables:
            return decoder.train(
                tables,
                batch,
                heads,
                settings.beam_width,
                settings.swapping,
                lazy,
                early,
                self._stacked,
            )

    def _decode(self, batch: Batch, k: int) -> Trees:
        tables, search = self.model.open("transition"), self.settings
        return decoder.parse(tables, batch, k, search.beam_width, search.swapping, self._stacked)[0]

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        tables, settings = self.model.open("transition"), self.settings
        search = settings.beam_width, settings.swapping, settings.oracle == "lazy", self._stacked
        transitions = decoder.trace(tables, encoded.batch, gold, *search)
        return list(steps.describe(encoded.batch.n_words, transitions))
