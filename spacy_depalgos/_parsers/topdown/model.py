"""The top-down parser's architecture: a stack model and the prediction models."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from ..base.label_table import label_table
from ..graph.model import ARC_TABLES, factor_tables
from ..stepback.model import ROOT_CONTEXT_TEMPLATES, word_table
from . import system

# After Huang and Sagae (2010): the top three trees, their outer children and the queue's front.
STACK_TEMPLATES = split_templates("""
    head.tag ahead room; head.tag front.tag ahead; head.word front.pos
    head.pos front[-1].tag front.tag attachment; head.pos front.word front[1].pos attachment
    head.pos parent.pos front.word attachment; head.pos parent.pos grandparent.pos front.pos
    head.pos start.shape front[-1].shape front.shape; head.pos start.tag front.pos commas attachment
    head.tag last_child.tag front.pos; head.pos last_start.word front.word
    head.tag left_tags right_tags; head.word right_tags; head.pos parent.pos left_tags attachment
    head.pos parent.tag first_child.word attachment; head.pos limit.tag room front.pos
""")
CHILD_TEMPLATES = split_templates("""
    child.tag front.tag span; child.word front.word; child.tag span_tags
    head.tag child.pos front.word side; head.word front.word side
    head.pos child.pos front[-1].tag front.tag side; head.pos child.pos front.word start.word side
    parent.tag head.tag child.tag side attachment; parent.pos head.pos front.word child.pos side
    head.pos child.pos left_tags right_tags side
""")
SIBLING_TEMPLATES = split_templates("""
    head.tag sibling.tag child.tag side; head.pos sibling.pos child.pos side sibling_gap
    sibling.word child.tag side; sibling.tag child.word side; head.word sibling.pos child.pos side
    head.pos sibling_start.word front.word side; head.pos sibling.Case child.Case
""")
# Fewer than the graph parser's first-order templates, since the tables above know the context.
ARC_TEMPLATES = split_templates("""
    head.word distance; child.word distance; head.word child.word side; head.word child.tag side
    head.tag child.word side; head.tag child.tag distance; head.pos child.word distance
    head.pos head[1].pos child[-1].pos child.pos side
    head[-1].pos head.pos child.pos child[1].pos side
    head.tag child[-1].tag child.tag side; head.tag child[1].tag child.tag side
    head[-1].tag head.tag child.tag side; head[1].tag head.tag child.tag side
    head.pos child[1].word child.pos side; head[-1].word head.pos child.pos side
    head[1].word head.pos child.pos side; head.pos child[-1].pos child.pos distance
    head[1].pos head.pos child.pos distance; head.tag child.tag side punctuation
    head.pos child.pos side like_head like_child; head.pos child.word side like_head
    head.word child_first.word side; head.pos child.pos child_first.word distance
    head.pos child.pos child_first.word head_first.word side
    head.tag child.tag child_first.tag head_first.tag side; head.suffix3 child.pos side
    head.pos child.suffix3 side; head.prefix5 child.prefix5; head.shape child.shape distance
    head.morph child.pos side; head.pos child.morph side
    head.Case+Number+Gender child.Case+Number+Gender child.pos head.pos
    head.lemma child.tag side; head.lemma child.lemma
""")
CORRECTIONS = {
    "stack": (STACK_TEMPLATES[:6], 1),
    "child": (CHILD_TEMPLATES, 1),
    "sibling_prediction": (SIBLING_TEMPLATES, 1),
    "root": (ROOT_CONTEXT_TEMPLATES, 3),
    "arc": (ARC_TEMPLATES, 0),
}


@registry.architectures("spacy_depalgos.TopDownParser.v1")
def build_topdown_model(
    table_bits: int = 22,
    learn_rate: float = 0.05,
    stack_templates: list[str] | None = None,
    child_templates: list[str] | None = None,
    sibling_templates: list[str] | None = None,
    root_templates: list[str] | None = None,
    arc_templates: dict[str, list[str]] | None = None,
    label_templates: list[str] | None = None,
) -> Model:
    bits = check_bits(table_bits)
    state = Context(system.SLOTS, system.VALUES)
    tables = [
        HashedTable("stack", state, stack_templates or STACK_TEMPLATES, bits - 1),
        HashedTable("child", state, child_templates or CHILD_TEMPLATES, bits - 2),
        HashedTable("sibling_prediction", state, sibling_templates or SIBLING_TEMPLATES, bits - 2),
        word_table("root", root_templates or ROOT_CONTEXT_TEMPLATES, bits - 4),
        *factor_tables(ARC_TABLES, {"arc": ARC_TEMPLATES, **(arc_templates or {})}, bits),
        label_table(label_templates, bits - 1),
    ]
    return LinearModel("topdown_parser", tables, learn_rate)
