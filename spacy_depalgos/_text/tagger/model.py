"""The tagger's architecture."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import decoder

_SPELLING = """
    this.known; this.options; this.full; this.shape; this.shape this[-1].shape
    this.suffix1; this.suffix2; this.suffix3; this.suffix4; this.suffix5
    this.prefix1; this.prefix2; this.prefix3; this.prefix5; this.length this.kind
    this.shape this[1].shape; this.options this.shape this[-1].kind
"""
_NEIGHBOURS = """
    this[-1].word; this[1].word; this[-2].word; this[2].word; this[-1].suffix3; this[1].suffix3
    this[-1].full; this[1].full; this[1].options; this[-1].coarse this[-2].coarse
    this[1].coarse this[2].coarse; this[-1].coarse this[1].coarse
    this.known this[-1].coarse; this.known this[1].coarse
    this.known this[-1].word; this.known this[1].word
    this.options this[-1].coarse; this.options this[1].options; this.suffix2 this[-1].coarse
    this.suffix2 this[1].coarse; this[-2].full; this[2].full; this[-3].coarse this[-2].coarse
"""
TAG_TEMPLATES = split_templates(_SPELLING + _NEIGHBOURS)


@registry.architectures("spacy_depalgos.Tagger.v1")
def build_tagger_model(
    table_bits: int = 22,
    learn_rate: float = 0.12,
    templates: list[str] | None = None,
) -> Model:
    context = Context(decoder.SLOTS, decoder.VALUES, decoder.MARKS)
    chosen = TAG_TEMPLATES if templates is None else templates
    table = HashedTable("tag", context, chosen, check_bits(table_bits))
    return LinearModel("tagger", [table], learn_rate)
