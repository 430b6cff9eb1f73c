"""The settings, scores and extensions that all parser factories share."""

from dataclasses import dataclass
from typing import Any

from ..._core.settings import Settings, register_factory, setting
from ..._spacy.commands import pose_as
from ..._spacy.glossary import explain_labels
from ..confidence.extensions import register_confidence

register_confidence()
explain_labels()


@dataclass(frozen=True, kw_only=True)
class ParserSettings(Settings):
    max_length: int = setting(150, minimum=2, maximum=1000)
    confidence: bool = False


@dataclass(frozen=True, kw_only=True)
class LinearParserSettings(ParserSettings):
    attributes: list[str] | None = None
    n_threads: int = setting(1, minimum=1, maximum=256)
    arc_scorer: str | None = None
    arc_weight: float = setting(1.0, minimum=0, maximum=1000)
    label_weight: float = setting(0.0, minimum=0, maximum=1000)


def register_parser(
    factory_name: str,
    parser: str,
    settings: type[ParserSettings],
    model: dict[str, Any] | None,
    tags: bool = False,
) -> Any:
    """`parser` is the class, as "module:name". With `tags`, it is a tagger too."""
    factory = register_factory(
        factory_name,
        parser,
        settings,
        model=model,
        scorer="spacy_depalgos.neural_scorer.v1" if tags else "spacy.parser_scorer.v1",
        assigns=[
            "token.dep",
            "token.head",
            "token.is_sent_start",
            "doc.sents",
            *(["token.tag", "token.pos", "token.morph"] if tags else []),
        ],
        requires=["token.tag"] if issubclass(settings, LinearParserSettings) else [],
        default_score_weights={
            "dep_uas": 0.5,
            "dep_las": 0.5,
            "dep_las_per_type": None,
            "sents_p": None,
            "sents_r": None,
            "sents_f": 0.0,
            **dict.fromkeys(["tag_acc", "pos_acc", "morph_acc"] if tags else [], 0.0),
        },
    )
    pose_as(factory_name, "parser")
    return factory
