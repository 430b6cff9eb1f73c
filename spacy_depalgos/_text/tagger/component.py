"""The factory depalgos_tagger and its settings."""

from dataclasses import dataclass

from ..._core.settings import Settings, register_factory, setting


@dataclass(frozen=True, kw_only=True)
class TaggerSettings(Settings):
    overwrite: bool = True
    n_threads: int = setting(1, minimum=1, maximum=256)


make_tagger = register_factory(
    "depalgos_tagger",
    f"{__package__}.tagger:Tagger",
    TaggerSettings,
    model={"@architectures": "spacy_depalgos.Tagger.v1"},
    scorer="spacy_depalgos.tagger_scorer.v1",
    assigns=["token.tag", "token.pos", "token.morph"],
    default_score_weights={"tag_acc": 0.4, "pos_acc": 0.4, "morph_acc": 0.2},
)
