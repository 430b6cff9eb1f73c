"""The factory depalgos_astar and its settings."""

from dataclasses import dataclass
from typing import Any

from spacy.tokens import Span

from ..._core.settings import register_extension, setting
from ..base.factory import LinearParserSettings, register_parser
from ..graph.component import PRUNE_THRESHOLD

STATISTICS = "search_statistics"
register_extension(Span, STATISTICS)
# As in decoder.pyx, which is not loaded until a parser is made.
_HEURISTICS = ("none", "global", "local", "dynamic", "chart")


@dataclass(frozen=True, kw_only=True)
class AStarSettings(LinearParserSettings):
    costs: str = setting("discriminative", choices=("discriminative", "generative"), fixed=True)
    heuristic: str = setting("chart", choices=_HEURISTICS)
    node_budget: int = setting(200_000, minimum=1, maximum=100_000_000)
    rejection_rules: dict[str, Any] | None = None
    max_rejections: int = setting(50, minimum=1, maximum=10_000)
    several_roots: bool = False
    prune_threshold: float = setting(PRUNE_THRESHOLD, minimum=0, maximum=1)
    learner: str = setting("adagrad", choices=("mira", "adagrad"))
    trigram: bool = False
    direction: bool = True
    valence: bool = True
    root_penalty: float = setting(5.0, minimum=0, maximum=1000)
    unseen_link_penalty: float = setting(0.0, minimum=0, maximum=1000)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, rule in (self.rejection_rules or {}).items():
            if not callable(rule):
                raise ValueError(
                    f"The rejection rule '{name}' must name a registered function, such as "
                    '{"@misc": "spacy_depalgos.RejectChildless.v1", "words": [...]}.'
                )


make_astar = register_parser(
    "depalgos_astar",
    f"{__package__}.parser:AStarParser",
    AStarSettings,
    {"@architectures": "spacy_depalgos.AStarParser.v1"},
)
