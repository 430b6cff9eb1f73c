"""depalgos_topdown: head-driven top-down parsing (Hayashi, Watanabe, Asahara, Matsumoto 2012)."""

from typing import Any

import numpy as np

from ..._docs.arrays import Batch, Trees
from ..._linear.tables import Tables
from ..base.analysis import Encoded
from ..base.stacking import StackableParser
from ..graph.model import ARC_TABLES
from ..traces.steps import Step
from . import decoder, steps, system
from .beam import Beam
from .model import CORRECTIONS


class TopDownParser(StackableParser):
    algorithm, _corrections = "topdown", CORRECTIONS
    _first_pairs: list[tuple[int, int]]

    @property
    def _projective(self) -> bool:
        return True

    def _table_widths(self) -> dict[str, int]:
        siblings = ["sibling_prediction"] if self.settings.siblings else []
        predictions = dict.fromkeys([*ARC_TABLES, "child", "root", *siblings], 1)
        return {"stack": len(system.ACTIONS), **predictions}

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        # A network knows more than a small treebank's FIRST, which would only rule out good arcs.
        self._first_pairs = [] if self._stacked else system.first_pairs(batch, heads)

    def _start_without_weights(self) -> None:
        self._first_pairs = []

    def _make_beam(self, tables: Tables, batch: Batch, width: int, threshold: float) -> Beam:
        settings = self.settings
        return Beam(
            tables,
            batch,
            width=width,
            prediction_size=settings.prediction_size,
            first=system.First(self._first_pairs) if settings.first else None,
            merging=settings.merging,
            estimating=settings.outside_estimate,
            prune_threshold=threshold,
        )

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        settings, adaptive = self.settings, self.settings.learner == "adagrad"
        with self.model.learning(*self._table_widths(), dropout=drop, adaptive=adaptive) as tables:
            beam = self._make_beam(
                tables, batch, settings.training_beam_width, settings.prune_threshold
            )
            return decoder.train(beam, heads, settings.update == "early")

    def _decode(self, batch: Batch, k: int) -> Trees:
        tables = self.model.open(*self._table_widths())
        beam = self._make_beam(tables, batch, self.settings.beam_width, self._prune_threshold(k))
        return decoder.parse(beam, k)

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        tables, batch = self.model.open(*self._table_widths()), encoded.batch
        if gold is None:
            search = self.settings.beam_width, self.settings.prune_threshold
            moves = decoder.best_moves(self._make_beam(tables, batch, *search))
        else:
            moves = decoder.gold_moves(batch, gold)
        # A pruned arc has no score to show.
        unpruned = self._make_beam(tables, batch, 1, 0)
        return list(steps.describe(unpruned, moves, encoded.layout.forms))

    def _get_state(self) -> dict[str, Any]:
        return {**super()._get_state(), "first": self._first_pairs}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._first_pairs = [(head, first) for head, first in state["first"]]
        system.First(self._first_pairs)  # rejects what is not a list of tag pairs
