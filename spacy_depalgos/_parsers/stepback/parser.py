"""depalgos_stepback: neighbour CRF, root CRF and step-back parser (Wu, Yang and Lin 2007)."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..base.analysis import Encoded, Predictions
from ..base.stacking import StackableParser
from ..traces.steps import Step
from . import decoder, steps
from .model import CORRECTIONS
from .stages import NeighbourStage, RootStage, Stage, StageTrainer, run_stages


class StepBackParser(StackableParser):
    algorithm, _corrections = "stepback", CORRECTIONS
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
            with_relations = settings.neighbour_relations
            self._stages.append(NeighbourStage(self._relations, with_relations, self._stacked))
        if settings.root_stage:
            self._stages.append(RootStage(self._relations, self._stacked))
        self._stage_trainer = StageTrainer(
            self._stages, self.model, self._columns, settings.stage_folds, settings.stage_epochs
        )

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        self._make_stages()
        self._stage_trainer.cross_validate(batch, heads, classes)

    def _start_without_weights(self) -> None:
        self._make_stages()

    @property
    def _scoring_tables(self) -> Sequence[str]:
        return ["action"]

    def _make_room_for_labels(self, count: int) -> None:
        super()._make_room_for_labels(count)
        self._make_stages()

    def _table_widths(self) -> dict[str, int]:
        widths = {name: width for stage in self._stages for name, width in stage.widths.items()}
        return {"action": len(decoder.ACTIONS), **widths}

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        marked, loss = self._stage_trainer.learn(batch, heads, classes)
        with self.model.learning("action", dropout=drop) as tables:
            return loss + decoder.train(tables, marked, heads, self._steps_back, self._stacked)

    def _decode(self, batch: Batch, k: int) -> Trees:
        # Only the actions' features read the stages' tags.
        if self.model.tables["action"].attrs["templates"]:
            batch, _ = run_stages(self._stages, self.model, batch)
        tables = self.model.open("action")
        return decoder.parse(tables, batch, k, self._steps_back, self._stacked)[0]

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        batch, found = run_stages(self._stages, self.model, encoded.batch)
        described: list[Step] = []
        for stage, (tags, probabilities) in zip(self._stages, found):
            if gold is not None:
                tags = stage.gold_tags(batch, gold, np.full(batch.n_words, -1))
            described += steps.describe_stage(stage, tags, probabilities)
        tables = self.model.open("action")
        actions = decoder.trace(tables, batch, gold, self._steps_back, self._stacked)
        return [*described, *steps.describe_actions(batch.n_words, actions, self._steps_back)]

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs = list(docs)
        super().set_annotations(docs, predictions)
        if self.settings.stage_tags and len(predictions.layout.words):
            self._write_stage_tags(docs, predictions.layout)

    def _write_stage_tags(self, docs: list[Doc], layout: Layout) -> None:
        tokens = [token for doc in docs for token in doc]
        _, found = run_stages(self._stages, self.model, self._encode_for_search(layout, 1).batch)
        for stage, (tags, _) in zip(self._stages, found):
            for word, tag in zip(layout.words.tolist(), tags.tolist()):
                tokens[word]._.set(f"{stage.name}_tag", stage.tags[tag])

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._make_stages()
