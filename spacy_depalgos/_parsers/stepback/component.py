"""The factory depalgos_stepback and its settings."""

from dataclasses import dataclass

from spacy.tokens import Token

from ..._core.settings import register_extension, setting
from ..base.factory import LinearParserSettings, register_parser

register_extension(Token, "neighbour_tag")
register_extension(Token, "root_tag")


@dataclass(frozen=True, kw_only=True)
class StepBackSettings(LinearParserSettings):
    policy: str = setting("step_back", choices=("step_back", "stay"), fixed=True)
    neighbour_stage: bool = setting(True, fixed=True)
    neighbour_relations: bool = setting(False, fixed=True)
    root_stage: bool = setting(True, fixed=True)
    stage_folds: int = setting(4, minimum=2, maximum=100)
    stage_epochs: int = setting(3, minimum=1, maximum=100)
    stage_tags: bool = False


make_stepback = register_parser(
    "depalgos_stepback",
    f"{__package__}.parser:StepBackParser",
    StepBackSettings,
    {"@architectures": "spacy_depalgos.StepBackParser.v1"},
)
