"""depalgos_dlm: the graph parser with a dependency language model (Chen, Zhang and Li 2012)."""

import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.training import Example

from ..._docs.arrays import Batch
from ..graph.model import Search
from ..graph.parser import GraphParser
from ..graph.steps import Event, Item
from ..traces.steps import Step
from ..traces.trace import replay
from .counts import CountsFile, tag_attribute
from .events import Buckets
from .model import build_buckets, least_count
from .steps import describe_events


class DlmParser(GraphParser):
    algorithm = "dlm"
    _counts: CountsFile
    _most_events: int | None = None
    _buckets: Buckets

    @property
    def _projective(self) -> bool:
        return True

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        dlm: Path | str | None = None,
    ) -> None:
        """`dlm` is a file from `dlm build`. Its buckets become part of the component."""
        if dlm is None:
            raise ValueError(
                f"The parser '{self.name}' needs a dependency language model. Make one with "
                "`python -m spacy_depalgos dlm build TEXT --model BASELINE -o FILE` and pass "
                f"--paths.dlm FILE, or set `initialize.components.{self.name}.dlm`."
            )
        self.use_counts(dlm)
        super().initialize(get_examples, nlp=nlp)

    def use_counts(self, dlm: Path | str, most_events: int | None = None) -> None:
        """For the training that follows. To keep within `most_events`, it drops the rarest."""
        self._counts, self._most_events = CountsFile(dlm), most_events
        self._counts.require(self.settings.levels)

    def _start_without_weights(self) -> None:
        warnings.warn(
            f"The network '{self.settings.arc_scorer}' has no counts for these settings of "
            f"'{self.name}', so every event is unseen and the trees are the graph parser's.",
            stacklevel=1,
        )
        self._buckets = Buckets(np.zeros(1, dtype=np.uint32), self.settings.levels)

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        counted, own = self._counts.description.tags, tag_attribute(self._columns.attributes)
        if self.settings.backoff == "tags" and counted != own:
            raise ValueError(
                f"The DLM {self._counts.path} was counted with {counted} tags, and the parser "
                f"'{self.name}' reads {own or 'no'} tags. Parse its text with a pipeline from the "
                'same treebank, or set `backoff` = "orders".'
            )
        levels, least = self.settings.levels, self.settings.min_count
        if self._most_events is not None:
            least = least_count(self._counts, levels, least, self._most_events)
        self._buckets = build_buckets(self._counts, levels, least)

    def _table_widths(self) -> dict[str, int]:
        return {**super()._table_widths(), "dlm": 1}

    def _plan_search(self) -> Search:
        rescoring = self.settings.decoding == "rescoring"
        return super()._plan_search()._replace(dlm=self._buckets, rescoring=rescoring)

    def _describe(self, items: list[Item], events: list[Event]) -> list[Step]:
        steps = super()._describe(items, events)
        heads = replay(steps, len(events))
        return [*steps, *describe_events(heads, events, self.settings.levels)]

    def _get_state(self) -> dict[str, Any]:
        return {**super()._get_state(), "dlm": self._buckets.slots}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._buckets = Buckets(state["dlm"], self.settings.levels)
