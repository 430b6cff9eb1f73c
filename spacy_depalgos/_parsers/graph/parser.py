"""depalgos_graph: graph-based parsing with Eisner's charts or Chu-Liu-Edmonds."""

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..base.analysis import Encoded, Found
from ..base.stacking import StackableParser
from ..traces.steps import Step
from . import arcs, decoder, steps
from .model import ARC_TABLES, CORRECTIONS, Search
from .pruned_trees import score_truly


class GraphParser(StackableParser):
    algorithm, _corrections = "graph", CORRECTIONS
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
        search = self._plan_search()._replace(prune_threshold=self._prune_threshold(k))
        return decoder.parse(self.model.open(*self._table_widths()), batch, k, search)

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        tables, batch = self.model.open(*self._table_widths()), encoded.batch
        if not self._projective:
            heads = self._decode(batch, 1).heads[0] if gold is None else gold
            [(scores, _)] = arcs.score_arcs(tables, batch, 0, False)
            return list(steps.describe_arcs(heads.tolist(), scores, encoded.layout.forms))
        search = self._plan_search()
        # A pruned arc has no score to show.
        search = search if gold is None else search._replace(prune_threshold=0)
        return self._describe(*decoder.trace(tables, batch, gold, search))

    def _describe(self, items: list[steps.Item], events: list[steps.Event]) -> list[Step]:
        return list(steps.describe_items(items))

    def _list_trees(self, layout: Layout, k: int) -> Found:
        trees, encoded = found = super()._list_trees(layout, k)
        tables, threshold = self.model.open(*ARC_TABLES), self._prune_threshold(k)
        score_truly(trees, tables, encoded.batch, threshold, self._projective)
        return found
