"""The factory depalgos_graph and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import LinearParserSettings, register_parser

GRAPH_MODEL = {"@architectures": "spacy_depalgos.GraphParser.v1"}
PRUNE_THRESHOLD = 0.005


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


make_graph = register_parser(
    "depalgos_graph", f"{__package__}.parser:GraphParser", GraphSettings, GRAPH_MODEL
)
