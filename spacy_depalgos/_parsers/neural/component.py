"""The factory depalgos_neural and its settings."""

from dataclasses import dataclass

from ..._core.settings import setting
from ..base.factory import register_parser
from ..biaffine.component import BiaffineSettings


@dataclass(frozen=True, kw_only=True)
class NeuralSettings(BiaffineSettings):
    overwrite: bool = True
    n_threads: int = setting(1, minimum=1, maximum=256)


make_neural = register_parser(
    "depalgos_neural",
    f"{__package__}.parser:NeuralParser",
    NeuralSettings,
    {
        "@architectures": "spacy_depalgos.Biaffine.v1",
        "lstm_width": 96,
        "arc_width": 96,
        "label_width": 32,
        "tok2vec": {"@architectures": "spacy_depalgos.AffixEmbed.v1"},
    },
    tags=True,
)
