"""The swap parser's architecture. Its templates grow out of Zhang and Nivre's (2011)."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from ..base.label_table import label_table
from . import system

TEMPLATES = split_templates("""
    s0.word s0.tag; s0.tag; s1.word s1.tag; s1.tag; b0.word b0.tag; b0.tag; b1.word; s2.word
    s0.word s1.word; s0.word s1.tag; s0.tag s1.word; s0.tag s1.tag
    s0.word s0.tag s1.tag; s0.tag s1.word s1.tag
    s0.word b0.word; s0.word b0.tag; s0.tag b0.word; s0.tag b0.tag; s1.word b0.word
    s0.tag s1.tag b0.tag; s0.tag s1.tag s2.tag; s0.tag b0.tag b1.tag; s0.pos s1.pos b0.word
    s0.word b0.tag b1.tag; s0.word s1.pos b0.pos; s0.pos s1.word b0.pos; s0.pos b0.word b1.tag
    s0.pos s1.pos s2.word; s0.pos s1.word s2.pos; s0.pos b0.pos b1.word
    s0.pos s1.pos b0.pos b1.pos; s0.pos s1.pos s2.pos b0.pos; s0.pos s1.pos s2.pos s3.pos
    s0.pos b0.pos b1.pos b2.pos; b0.tag b1.tag b2.tag; s0.pos b1.pos b2.pos b3.pos
    s0.tag s1.tag distance; s0.word distance; s1.word distance; s0.pos s1.pos commas b0.pos
    s0.tag b0.tag gap
    s0.tag s1.tag s0l.tag; s0.tag s1.tag s0r.tag; s0.tag s1.tag s1l.tag; s0.tag s1.tag s1r.tag
    s0.pos s1.tag s0l.word; s1.word s0l.word; s0.word s0l.word s1.pos; s0.pos s1.pos s1l.word
    s0.pos s1.pos s0l.word s1l.word; s0.pos s0l.word b0.tag; s0.pos s1.pos s0l2.word
    s0.pos s1.pos s0r.word; s0.pos s1.pos s1r.word; s0.pos s0l.word s1.pos s1rl.word
    s0.tag s0l.tag s0l2.tag; s1.tag s1l.tag s1l2.tag; s0.pos s0r.pos s0r2.pos b0.pos
    s0.pos s1.pos s1r.pos s1r2.pos; s0.pos s0r.pos s0rl.word b0.pos; s0.pos s0l.word s1.pos s2.pos
    s0.tag s0ltags s1.pos; s0.tag s1.tag s1ltags; s0.pos s1.pos s0ltags s1ltags
    s0.pos s0ltags b0.tag; s0.pos s0rtags b0.tag; s0.pos s1.tag s1rtags; s0.word s0ltags
    s1.word s1rtags s0.pos; s0.word s0rights b0.pos; s1.word s1lefts
    s0.tag s0lefts s0rights; s1.tag s1lefts s1rights
    s0.pos s1.pos s0start.word; s0.pos s1.pos s1start.word; s0.pos s1.pos s0start[-1].tag
    s1.tag s1[1].tag s0[-1].tag s0.tag; s1[-1].tag s1.tag s0.tag; b0[-1].tag b0.tag s0.pos
    s0.suffix3 s1.pos; s1.suffix3 s0.pos; s0.shape s1.shape b0.shape; s0.suffix2 s1.suffix2
    s0.morph s1.pos; s1.morph s0.pos; s0.morph b0.pos; b0.morph s0.pos
    s0.Case+Number+Gender s1.Case+Number+Gender; s0.Case+Number+Gender b0.Case+Number+Gender
    s0.lemma s1.tag; s1.lemma s0.tag; s0.lemma s1.lemma; b0.lemma s0.tag
    s0.LastMorpheme s0.suffix1 s1.tag; s0.LastMorpheme s0.suffix1 b0.tag
    s1.LastMorpheme s1.suffix1 s0.tag; s1.LastMorpheme s1.suffix1 s0.suffix1
    b0.LastMorpheme b0.suffix1 s0.tag; s1.LastMorpheme s1.suffix1 s0.prefix2
    s1.LastMorpheme s1.suffix1 s0.pos s0l.suffix1; s1.LastMorpheme s1.suffix1 s0.pos b0.tag
    s0.LastMorpheme s0.suffix2 s1.pos; s1.LastMorpheme s1.suffix2 s0.pos
    s0.LastMorpheme s1.prefix2 s0.pos; s0.LastMorpheme s0.xpos s1.tag
    s1.LastMorpheme s1.xpos s0.tag
""")
# On a network, which has seen the context.
CORRECTIONS = {
    "transition": (
        split_templates("""
            s0.tag s1.tag; s0.word s1.tag; s0.tag s1.word; s0.word s1.word; s0.tag b0.tag
            s0.pos s1.pos b0.word; s0.tag s1.tag b0.tag; s0.pos s1.pos s2.pos b0.pos
            s0.tag s1.tag distance; s0.pos s1.pos commas b0.pos; s0.pos s1.tag s0l.word
            s1.word s0l.word; s0.pos s1.pos s1l.word; s0.pos s1.pos s0l.word s1l.word
            s0.pos s1.tag s1rtags; s0.tag s0ltags s1.pos; s0.pos s0rtags b0.tag
            s0.pos s1.pos s1r.word; s0.pos s1.pos s0ltags s1ltags; s0.word b0.word
        """),
        0,
    )
}


@registry.architectures("spacy_depalgos.SwapParser.v1")
def build_swap_model(
    table_bits: int = 22,
    learn_rate: float = 0.05,
    transition_templates: list[str] | None = None,
    label_templates: list[str] | None = None,
) -> Model:
    bits = check_bits(table_bits)
    context = Context(system.SLOTS, system.VALUES)
    templates = TEMPLATES if transition_templates is None else transition_templates
    tables = [
        HashedTable("transition", context, templates, bits),
        label_table(label_templates, bits - 1),
    ]
    return LinearModel("swap_parser", tables, learn_rate)
