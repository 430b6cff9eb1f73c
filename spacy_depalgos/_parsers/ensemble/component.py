"""The factory depalgos_ensemble and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import ParserSettings, register_parser

_MAX_WEIGHT = 1000


@dataclass(frozen=True, kw_only=True)
class EnsembleSettings(ParserSettings):
    members: list[str] | None = setting(None, fixed=True)
    weights: list[float] | None = None
    projective: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        weights = self.weights
        if weights is not None and not (
            any(weights) and all(0 <= weight <= _MAX_WEIGHT for weight in weights)
        ):
            raise ValueError(
                f"The setting `weights` needs numbers from 0 to {_MAX_WEIGHT}, not all of them 0; "
                f"got {weights}."
            )


make_ensemble = register_parser(
    "depalgos_ensemble", f"{__package__}.parser:EnsembleParser", EnsembleSettings, None
)
