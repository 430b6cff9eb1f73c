"""The sentence splitter's architecture."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import cues, decoder, surroundings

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
    this.width this.ending this.next; this.width this.item start.item; this.width this.likely_tag
    this.unmarked this.ending this.next; this.unmarked this[-1].class this.case
    this.unmarked this.form; this.unmarked this[-1].word; this.unmarked this[-1].shape this.shape
    this.unmarked this[-1].case this.case this[1].case; this.place this.case this.ending
    start.place run this.case; this.ahead this.case this.ending
    this[-2].case this[-1].case this.case this[1].case
    start.class this.class this.ending this.title
    this[-1].likely_tag this.likely_tag this.class
    this[-2].likely_tag this[-1].likely_tag this.case
    this.class this.likely_tag this[1].likely_tag this[2].likely_tag; this[-1].likely_tag this.form
    this[-1].word this.likely_tag this.class; this.verbs this.case this.ending
    this.verbs this[-1].class this.class run; start.likely_tag this.verbs run this.ending
    this[-1].likely_tag this.case this.likely_tag this[1].likely_tag
    this.closer this.opener this.class; this.closer this.ending; this.opener this.class this.ending
    this.closer this.case this.unmarked; start.word this.before; this.before run
    start.word this[-1].word; start.form run; start.word start[1].word this[-1].class
    start[-1].class start.case run this.verbs; this.enclosed this.ending this.class
    this[-1].look this.look; this[-1].look this.look this[1].look
    this[-2].look this[-1].look this.look; start.look this.look run; this[-1].look this.word
    this.look this[1].look this[2].look this[3].look
    this[-1].name this.name; this.name this[1].name this[-1].class; this[-1].name this.class
    this[-2].name this[-1].name this.class; this.name this[-1].class
    this.title_behind this.title_ahead; this.title this.class this[-1].class
    this.title this.title_ahead; this.repeat this.class; this.echo this.look
    this.echo this[-1].class this.class; this.echo run this.class
    this.stop this.class start.class; this.stop this.stem this.class
    this.stem this.class start.class
    this.label_only; this.label_only this.ending this.line; this.item this.ending
    this.item start.item; this.item this.line; this.repeat this[-1].space
    this[-1].repeat this[-2].space this.class; this[-3].class this.stop this.class
    this.stop this.likely_tag this.class start.class; this.stop this.opener this.class start.class
    this.unmarked this[-1].name this.name; this.unmarked this[-1].look this.look
    this.unmarked this.likely_tag this.class this[-1].class; this.unmarked this.title this.class
    this.unmarked this.opener this.class this[-1].class; this.unmarked this.stop this.class
    this.unmarked this.verbs this.class
    this[-1].suffix1 this[-1].class this.class; this[-1].suffix2 this[-1].class this.class
    this[-1].suffix1 this.suffix1; this[-1].suffix1 this.opener; this[-1].suffix1 this.likely_tag
    this[-1].suffix1 this[-1].likely_tag this.closer; this[-2].suffix1 this[-1].suffix1
""")


@registry.architectures("spacy_depalgos.Senter.v1")
def build_senter_model(
    table_bits: int = 19, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Model:
    marks = decoder.MARKS + cues.MARKS + surroundings.MARKS
    context = Context(decoder.SLOTS, decoder.VALUES, marks)
    chosen = START_TEMPLATES if templates is None else templates
    table = HashedTable("start", context, chosen, check_bits(table_bits))
    return LinearModel("senter", [table], learn_rate)
