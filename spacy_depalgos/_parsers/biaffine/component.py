"""The factory depalgos_biaffine and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import ParserSettings, register_parser


@dataclass(frozen=True, kw_only=True)
class BiaffineSettings(ParserSettings):
    projective: bool = False
    crossing_penalty: float = setting(0.0, minimum=0, maximum=1000)


make_biaffine = register_parser(
    "depalgos_biaffine",
    f"{__package__}.parser:BiaffineParser",
    BiaffineSettings,
    {
        "@architectures": "spacy_depalgos.Biaffine.v1",
        "tok2vec": {"@architectures": "spacy_depalgos.AffixEmbed.v1"},
    },
)
