"""The sentence splitter's architecture."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import cues, decoder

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
    this.ending; this.ending this.next; this.ending this.class; this.ending this.stem
    this.ending this.stem this.next; this.stem this.class; this.stem_word; this.stem_word this.class
    this.stem this.word; this.ending this.class this.space this.next; this.ending this.next run
    this.stem this.next run; this.capitals this.ending this.next
    this.capitals this.ending start.class
    this.line; this.line this.ending; this.line this.next; this.line this.ending this.next
    this.line this[-1].word; this.line this.class; start.class run this.ending this.stem
""")


@registry.architectures("spacy_depalgos.Senter.v1")
def build_senter_model(
    table_bits: int = 19, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Model:
    context = Context(decoder.SLOTS, decoder.VALUES, decoder.MARKS + cues.MARKS)
    chosen = START_TEMPLATES if templates is None else templates
    table = HashedTable("start", context, chosen, check_bits(table_bits))
    return LinearModel("senter", [table], learn_rate)
