"""depalgos_topdown: head-driven top-down parsing (Hayashi, Watanabe, Asahara, Matsumoto 2012)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._decoders import topdown, topdown_system
from .._decoders.arrays import Batch, Trees
from .._decoders.tables import Tables
from .._decoders.topdown_beam import Beam
from ..models import topdown as architecture  # noqa: F401 (registers it)
from ..models.graph import ARC_TABLES
from .linear_parser import LinearParser, LinearParserSettings
from .parser import register_parser
from .settings import setting


@dataclass(frozen=True, kw_only=True)
class TopDownSettings(LinearParserSettings):
    beam_width: int = setting(8, minimum=1, maximum=256)
    training_beam_width: int = setting(8, minimum=1, maximum=256)
    prediction_size: int = setting(5, minimum=1, maximum=1000)
    first: bool = True
    merging: bool = True
    siblings: bool = setting(True, fixed=True)
    outside_estimate: bool = setting(True, fixed=True)
    prune_threshold: float = setting(0.01, minimum=0, maximum=1)
    update: str = setting("max_violation", choices=("max_violation", "early"))
    learner: str = setting("adagrad", choices=("adagrad", "perceptron"))


class TopDownParser(LinearParser):
    settings_class = TopDownSettings
    _first_pairs: list[tuple[int, int]]

    @property
    def _projective(self) -> bool:
        return True

    def _table_widths(self) -> dict[str, int]:
        siblings = ["sibling_prediction"] if self.settings.siblings else []
        predictions = dict.fromkeys([*ARC_TABLES, "child", "root", *siblings], 1)
        return {"stack": len(topdown_system.ACTIONS), **predictions}

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        self._first_pairs = topdown_system.first_pairs(batch, heads)

    def _make_beam(self, tables: Tables, batch: Batch, width: int) -> Beam:
        settings = self.settings
        return Beam(
            tables,
            batch,
            width=width,
            prediction_size=settings.prediction_size,
            first=topdown_system.First(self._first_pairs) if settings.first else None,
            merging=settings.merging,
            estimating=settings.outside_estimate,
            prune_threshold=settings.prune_threshold,
        )

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        settings, adaptive = self.settings, self.settings.learner == "adagrad"
        with self.model.learning(*self._table_widths(), dropout=drop, adaptive=adaptive) as tables:
            beam = self._make_beam(tables, batch, settings.training_beam_width)
            return topdown.train(beam, heads, settings.update == "early")

    def _decode(self, batch: Batch, k: int) -> Trees:
        tables = self.model.open(*self._table_widths())
        return topdown.parse(self._make_beam(tables, batch, self.settings.beam_width), k)

    def _get_state(self) -> dict[str, Any]:
        return {**super()._get_state(), "first": self._first_pairs}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._first_pairs = [(head, first) for head, first in state["first"]]
        topdown_system.First(self._first_pairs)  # rejects what is not a list of tag pairs


make_topdown = register_parser(
    "depalgos_topdown", TopDownParser, {"@architectures": "spacy_depalgos.TopDownParser.v1"}
)
