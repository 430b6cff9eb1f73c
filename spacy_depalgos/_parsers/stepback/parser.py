"""depalgos_stepback: neighbour CRF, root CRF and step-back parser (Wu, Yang and Lin 2007)."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..base.analysis import Predictions
from ..base.linear_parser import LinearParser
from . import decoder
from .stages import NeighbourStage, RootStage, Stage, StageTrainer, run_stages


class StepBackParser(LinearParser):
    _stages: list[Stage]

    @property
    def _projective(self) -> bool:
        return True

    @property
    def _steps_back(self) -> bool:
        return self.settings.policy == "step_back"

    def _make_stages(self) -> None:
        settings, self._stages = self.settings, []
        if settings.neighbour_stage:
            self._stages.append(NeighbourStage(self._relations, settings.neighbour_relations))
        if settings.root_stage:
            self._stages.append(RootStage(self._relations))
        self._stage_trainer = StageTrainer(
            self._stages, self.model, self._columns, settings.stage_folds, settings.stage_epochs
        )

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        self._make_stages()
        self._stage_trainer.cross_validate(batch, heads, classes)

    def _make_room_for_labels(self, count: int) -> None:
        super()._make_room_for_labels(count)
        self._make_stages()

    def _table_widths(self) -> dict[str, int]:
        widths = {name: width for stage in self._stages for name, width in stage.widths.items()}
        return {"action": len(decoder.ACTIONS), **widths}

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        marked, loss = self._stage_trainer.learn(batch, heads, classes)
        with self.model.learning("action", dropout=drop) as tables:
            return loss + decoder.train(tables, marked, heads, self._steps_back)

    def _decode(self, batch: Batch, k: int) -> Trees:
        marked, _ = run_stages(self._stages, self.model, batch)
        return decoder.parse(self.model.open("action"), marked, k, self._steps_back)[0]

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs = list(docs)
        super().set_annotations(docs, predictions)
        if self.settings.stage_tags and len(predictions.layout.words):
            self._write_stage_tags(docs, predictions.layout)

    def _write_stage_tags(self, docs: list[Doc], layout: Layout) -> None:
        tokens = [token for doc in docs for token in doc]
        _, found = run_stages(self._stages, self.model, self._encode(layout))
        for stage, tags in zip(self._stages, found):
            for word, tag in zip(layout.words.tolist(), tags.tolist()):
                tokens[word]._.set(f"{stage.name}_tag", stage.tags[tag])

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._make_stages()
