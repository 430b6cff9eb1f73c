"""The architectures of the tagger and the sentence splitter."""

from spacy.util import registry
from thinc.api import Model

from .._decoders import senter, tagger
from .linear import HashedTable, LinearModel, check_bits
from .templates import Context, split_templates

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

START_TEMPLATES = split_templates("""
    this.form; this[-1].form; this[1].word; this[-2].word; this.shape; this[-1].shape
    this[-1].word this.shape; this[-1].shape this.form; this[-1].word this.word
    this[-1].word this[-1].space this[-2].space; this[-1].shape this[-1].space this.shape
    this[-2].word this[-1].word; this.form this[1].word; this.shape this[1].word
    this[-2].shape this[-1].shape this.shape; this[-1].shape this.shape this[1].shape
    this.shape this[1].shape this[2].shape; this[-3].shape this[-2].shape this[-1].shape
    this[-2].word this[-1].shape this.shape; this[-1].suffix3 this.shape; this.suffix3 this.shape
    this.word this.space this[-1].space this[-1].kind; this[2].word this.shape
    run this[-1].shape this.shape; run start.word this.shape; run this.form; run this[-1].word
    start.word this[-1].shape this.shape; start.shape run this[-1].shape this.shape
""")


@registry.architectures("spacy_depalgos.Tagger.v1")
def build_tagger_model(
    table_bits: int = 22,
    learn_rate: float = 0.12,
    templates: list[str] | None = None,
) -> Model:
    context = Context(tagger.SLOTS, tagger.VALUES, tagger.MARKS)
    chosen = TAG_TEMPLATES if templates is None else templates
    table = HashedTable("tag", context, chosen, check_bits(table_bits))
    return LinearModel("tagger", [table], learn_rate)


@registry.architectures("spacy_depalgos.Senter.v1")
def build_senter_model(
    table_bits: int = 19, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Model:
    context = Context(senter.SLOTS, senter.VALUES, senter.MARKS)
    chosen = START_TEMPLATES if templates is None else templates
    table = HashedTable("start", context, chosen, check_bits(table_bits))
    return LinearModel("senter", [table], learn_rate)
