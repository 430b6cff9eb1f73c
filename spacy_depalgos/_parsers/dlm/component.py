"""The factory depalgos_dlm and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import register_parser
from ..graph.component import GRAPH_MODEL, ChartSettings

MIN_COUNT = 2
# As in events.pyx, which is not loaded until a parser is made.
_LARGEST_ORDER, _UNITS = 4, ("word", "child_tag", "head_tag")


@dataclass(frozen=True, kw_only=True)
class DlmSettings(ChartSettings):
    decoding: str = setting("intersect", choices=("intersect", "rescoring"))
    dlm_order: int = setting(3, minimum=1, maximum=_LARGEST_ORDER, fixed=True)
    backoff: str = setting("tags", choices=("none", "orders", "tags"), fixed=True)
    min_count: int = setting(MIN_COUNT, minimum=1, fixed=True)

    @property
    def levels(self) -> list[tuple[str, int]]:
        units = _UNITS if self.backoff == "tags" else ("word",)
        lowest = self.dlm_order if self.backoff == "none" else 1
        return [(unit, order) for unit in units for order in range(lowest, self.dlm_order + 1)]


make_dlm = register_parser(
    "depalgos_dlm", f"{__package__}.parser:DlmParser", DlmSettings, GRAPH_MODEL
)
