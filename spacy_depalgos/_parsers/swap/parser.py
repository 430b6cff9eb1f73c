"""depalgos_swap: transition-based parsing with SWAP (Nivre 2009)."""

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..base.linear_parser import LinearParser
from . import decoder


class SwapParser(LinearParser):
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
                tables, batch, heads, settings.beam_width, settings.swapping, lazy, early
            )

    def _decode(self, batch: Batch, k: int) -> Trees:
        tables = self.model.open("transition")
        return decoder.parse(tables, batch, k, self.settings.beam_width, self.settings.swapping)[0]
