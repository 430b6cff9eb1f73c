"""The factory depalgos_swap and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import LinearParserSettings, register_parser


@dataclass(frozen=True, kw_only=True)
class SwapSettings(LinearParserSettings):
    beam_width: int = setting(1, minimum=1, maximum=256)
    swapping: bool = setting(True, fixed=True)
    oracle: str = setting("lazy", choices=("lazy", "eager"))
    update: str = setting("max_violation", choices=("max_violation", "early"))
    learner: str = setting("adagrad", choices=("adagrad", "perceptron"))


make_swap = register_parser(
    "depalgos_swap",
    f"{__package__}.parser:SwapParser",
    SwapSettings,
    {"@architectures": "spacy_depalgos.SwapParser.v1"},
)
