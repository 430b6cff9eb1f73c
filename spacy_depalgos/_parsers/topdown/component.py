"""The factory depalgos_topdown and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import LinearParserSettings, register_parser


@dataclass(frozen=True, kw_only=True)
class TopDownSettings(LinearParserSettings):
    beam_width: int = setting(8, minimum=1, maximum=256)
    training_beam_width: int = setting(8, minimum=1, maximum=256)
    prediction_size: int = setting(5, minimum=1, maximum=1000)
    first: bool = True
    merging: bool = True
    siblings: bool = setting(True, fixed=True)
    outside_estimate: bool = setting(True, fixed=True)
    prune_threshold: float = setting(0.01, minimum=0, maximum=1)
    update: str = setting("max_violation", choices=("max_violation", "early"))
    learner: str = setting("adagrad", choices=("adagrad", "perceptron"))


make_topdown = register_parser(
    "depalgos_topdown",
    f"{__package__}.parser:TopDownParser",
    TopDownSettings,
    {"@architectures": "spacy_depalgos.TopDownParser.v1"},
)
