"""The label table that every linear parser has."""

from collections.abc import Sequence

from ..._linear.learner import HashedTable
from ..._linear.templates import Context, split_templates
from . import labeller

TEMPLATES = split_templates("""
    child.word side; child.tag distance; child.word head.tag side; child.tag head.word side
    child.tag head.tag distance; child.word head.word; child.suffix3 child.pos head.pos side
    child.tag child_labels side; child.pos head.pos child_labels side; head.tag child_labels side
    child.pos head.tag sibling_labels side; child.word sibling_labels; child.pos later_tags side
    child.pos head.pos later_tags side; child.tag head.pos rank side
    first.word child.pos head.pos; first.word head.word; first.label first.tag child.tag head.tag
    second.word second.label child.pos; last.label last.word child.pos
    before.label before.word child.pos side; before.label before.tag child.tag head.pos side
    after.word child.pos side; after.tag child.tag head.tag side; after.pos head.word child.pos side
    head_first.word child.pos side; head_first.tag head_last.tag child.pos side
    grand.tag head.tag child.tag side; grand.word head.pos child.pos
    child[-1].tag child.tag child[1].tag side; child[-1].word child.pos head.pos
    child[1].word child.pos head.pos; head[-1].tag head.tag child.pos side
    child.morph head.pos side; head.morph child.tag side
    child.Case+Number+Person head.Case+Number+Person head.pos child.pos
    child.lemma head.pos side; head.lemma child.tag side; child.suffix2 head.suffix2 child.pos
    child.LastMorpheme child.suffix1 head.pos side; child.LastMorpheme child.suffix1 head.prefix2
    child.LastMorpheme child.suffix1 head.suffix1 side; child.LastMorpheme child.prefix2 side
    child.LastMorpheme child.xpos head.tag side; head.LastMorpheme head.xpos child.tag side
""")


def label_table(templates: Sequence[str] | None, bits: int) -> HashedTable:
    context = Context(labeller.SLOTS, labeller.VALUES, labeller.MARKS)
    return HashedTable("label", context, TEMPLATES if templates is None else templates, bits)
