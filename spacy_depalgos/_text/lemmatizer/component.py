"""The factory depalgos_lemmatizer and its settings."""

from dataclasses import dataclass

from ..._core.settings import Settings, register_factory


@dataclass(frozen=True, kw_only=True)
class LemmatizerSettings(Settings):
    overwrite: bool = False


make_lemmatizer = register_factory(
    "depalgos_lemmatizer",
    f"{__package__}.lemmatizer:Lemmatizer",
    LemmatizerSettings,
    model={"@architectures": "spacy_depalgos.Lemmatizer.v1"},
    scorer="spacy.lemmatizer_scorer.v1",
    assigns=["token.lemma"],
    default_score_weights={"lemma_acc": 1.0},
)
