"""The factory depalgos_senter."""

from dataclasses import dataclass

from ..._core.settings import Settings, register_factory


@dataclass(frozen=True, kw_only=True)
class SenterSettings(Settings):
    blank_line_ends_sentence: bool = True


make_senter = register_factory(
    "depalgos_senter",
    f"{__package__}.senter:Senter",
    SenterSettings,
    model={"@architectures": "spacy_depalgos.Senter.v1"},
    scorer="spacy.senter_scorer.v1",
    assigns=["token.is_sent_start"],
    default_score_weights={"sents_f": 1.0, "sents_p": 0.0, "sents_r": 0.0},
)
