"""depalgos_swap: transition-based parsing with SWAP (Nivre 2009)."""

from dataclasses import dataclass

import numpy as np

from .._decoders import swap
from .._decoders.arrays import Batch, Trees
from ..models import swap as architecture  # noqa: F401 (registers it)
from .linear_parser import LinearParser, LinearParserSettings
from .parser import register_parser
from .settings import setting


@dataclass(frozen=True, kw_only=True)
class SwapSettings(LinearParserSettings):
    beam_width: int = setting(1, minimum=1, maximum=256)
    swapping: bool = setting(True, fixed=True)
    oracle: str = setting("lazy", choices=("lazy", "eager"))


class SwapParser(LinearParser):
    settings_class = SwapSettings

    @property
    def _projective(self) -> bool:
        return not self.settings.swapping

    def _table_widths(self) -> dict[str, int]:
        return {"transition": 4}

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        settings, lazy = self.settings, self.settings.oracle == "lazy"
        with self.model.learning("transition", dropout=drop) as tables:
            return swap.train(tables, batch, heads, settings.beam_width, settings.swapping, lazy)

    def _decode(self, batch: Batch, k: int) -> Trees:
        tables = self.model.open("transition")
        return swap.parse(tables, batch, k, self.settings.beam_width, self.settings.swapping)[0]


make_swap = register_parser(
    "depalgos_swap", SwapParser, {"@architectures": "spacy_depalgos.SwapParser.v1"}
)
