"""depalgos_dlm: the graph parser with a dependency language model (Chen, Zhang and Li 2012)."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.training import Example

from ..._docs.arrays import Batch
from ..graph.model import Search
from ..graph.parser import GraphParser
from .counts import CountsFile, tag_attribute
from .events import Buckets
from .model import build_buckets


class DlmParser(GraphParser):
    _counts: CountsFile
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
        self._counts = CountsFile(dlm)
        self._counts.require(self.settings.levels)
        super().initialize(get_examples, nlp=nlp)

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        counted, own = self._counts.description.tags, tag_attribute(self._columns.attributes)
        if self.settings.backoff == "tags" and counted != own:
            raise ValueError(
                f"The DLM {self._counts.path} was counted with {counted} tags, and the parser "
                f"'{self.name}' reads {own or 'no'} tags. Parse its text with a pipeline from the "
                'same treebank, or set `backoff` = "orders".'
            )
        self._buckets = build_buckets(self._counts, self.settings.levels, self.settings.min_count)

    def _table_widths(self) -> dict[str, int]:
        return {**super()._table_widths(), "dlm": 1}

    def _plan_search(self) -> Search:
        rescoring = self.settings.decoding == "rescoring"
        return super()._plan_search()._replace(dlm=self._buckets, rescoring=rescoring)

    def _get_state(self) -> dict[str, Any]:
        return {**super()._get_state(), "dlm": self._buckets.slots}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        self._buckets = Buckets(state["dlm"], self.settings.levels)
