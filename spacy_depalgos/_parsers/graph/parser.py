"""depalgos_graph: graph-based parsing with Eisner's charts or Chu-Liu-Edmonds."""

from dataclasses import dataclass

import numpy as np

from .._decoders import graph
from .._decoders.arrays import Batch, Trees
from ..models.graph import ARC_TABLES, PRUNE_THRESHOLD, Search
from .linear_parser import LinearParser, LinearParserSettings
from .parser import register_parser
from .settings import setting

GRAPH_MODEL = {"@architectures": "spacy_depalgos.GraphParser.v1"}


@dataclass(frozen=True, kw_only=True)
class ChartSettings(LinearParserSettings):
    order: int = setting(2, choices=(1, 2), fixed=True)
    higher_order: bool = setting(False, fixed=True)
    beam_width: int = setting(8, minimum=1, maximum=256)
    prune_threshold: float = setting(PRUNE_THRESHOLD, minimum=0, maximum=1)
    learner: str = setting("mira", choices=("mira", "adagrad"))


@dataclass(frozen=True, kw_only=True)
class GraphSettings(ChartSettings):
    projective: bool = setting(True, fixed=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.projective and (self.order != 1 or self.higher_order):
            raise ValueError(
                "With `projective` = false the decoder is Chu-Liu-Edmonds, which scores single "
                "arcs: set `order` = 1 and `higher_order` = false."
            )


class GraphParser(LinearParser):
    settings_class: type[ChartSettings] = GraphSettings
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
            return graph.train(tables, batch, heads, self._plan_search())

    def _decode(self, batch: Batch, k: int) -> Trees:
        return graph.parse(self.model.open(*self._table_widths()), batch, k, self._plan_search())


make_graph = register_parser("depalgos_graph", GraphParser, GRAPH_MODEL)
