"""The factory depalgos_neural, those that read its other heads, and their settings."""

from dataclasses import dataclass

from spacy.tokens import Span

from ..._core.settings import Settings, register_extension, register_factory, setting
from ..._docs.conventions import ENTITY_CONFIDENCE
from ..._spacy.commands import pose_as
from ..base.factory import register_parser
from ..biaffine.component import BiaffineSettings


@dataclass(frozen=True, kw_only=True)
class NeuralSettings(BiaffineSettings):
    overwrite: bool = True
    write_tags: bool = True
    soft_targets: bool = False
    precision: int = setting(16, choices=(8, 16))
    n_threads: int = setting(1, minimum=1, maximum=256)
    arc_scorer: str | None = None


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


@dataclass(frozen=True, kw_only=True)
class ReaderSettings(Settings):
    network: str = "parser"


@dataclass(frozen=True, kw_only=True)
class TagReaderSettings(ReaderSettings):
    overwrite: bool = True


@dataclass(frozen=True, kw_only=True)
class EntityReaderSettings(ReaderSettings):
    confidence: bool = False


make_neural_tok2vec = register_factory(
    "depalgos_neural_tok2vec",
    f"{__package__}.tok2vec:StateServer",
    ReaderSettings,
    model=None,
    scorer=None,
    assigns=["doc.tensor"],
)
make_neural_tagger = register_factory(
    "depalgos_neural_tagger",
    f"{__package__}.readers:TagReader",
    TagReaderSettings,
    model=None,
    scorer="spacy_depalgos.tagger_scorer.v1",
    assigns=["token.tag", "token.pos", "token.morph"],
    default_score_weights={"tag_acc": 1.0, "pos_acc": 0.0, "morph_acc": 0.0},
)
make_neural_ner = register_factory(
    "depalgos_neural_ner",
    f"{__package__}.readers:EntityReader",
    EntityReaderSettings,
    model=None,
    scorer="spacy.ner_scorer.v1",
    assigns=["doc.ents", "token.ent_iob", "token.ent_type"],
    default_score_weights={"ents_f": 1.0, "ents_p": 0.0, "ents_r": 0.0, "ents_per_type": None},
)
pose_as("depalgos_neural_ner", "ner")
register_extension(Span, ENTITY_CONFIDENCE)
