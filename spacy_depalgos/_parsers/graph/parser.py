"""depalgos_graph: graph-based parsing with Eisner's charts or Chu-Liu-Edmonds."""

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..base.analysis import Found
from ..base.linear_parser import LinearParser
from . import decoder
from .model import ARC_TABLES, Search
from .pruned_trees import score_truly


class GraphParser(LinearParser):
    honours_constraints = True

    @property
    def _projective(self) -> bool:
        return self.settings.projective

    def _table_widths(self) -> dict[str, int]:
        names = list(ARC_TABLES)
        if self.settings.order == 2 or self.settings.higher_order:
            names += ["sibling", "half"]
        if self.settings.higher_order:
            names += ["grandchild", "tri_sibling"]
        return dict.fromkeys(names, 1)

    def _plan_search(self) -> Search:
        settings = self.settings
        return Search(
            settings.order, self._projective, settings.prune_threshold, settings.beam_width
        )

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        adaptive = self.settings.learner == "adagrad"
        with self.model.learning(*self._table_widths(), dropout=drop, adaptive=adaptive) as tables:
            return decoder.train(tables, batch, heads, self._plan_search())

    def _decode(self, batch: Batch, k: int) -> Trees:
        return decoder.parse(self.model.open(*self._table_widths()), batch, k, self._plan_search())

    def _list_trees(self, layout: Layout, k: int) -> Found:
        trees, encoded = found = self._find_trees(layout, k)
        tables, threshold = self.model.open(*ARC_TABLES), self.settings.prune_threshold
        score_truly(trees, tables, encoded.batch, threshold, self._projective)
        return found
