"""The step-back parser's architecture: two CRFs, the action classifier and the labeller."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from ..base.label_table import label_table
from . import crf, decoder, surroundings

NEIGHBOUR_TEMPLATES = split_templates("""
    w.word; w[-1].word w.word; w.word w[1].word; w[-1].tag w.tag; w.tag w[1].tag; w[-1].word w.tag
    w[-1].tag w.word; w.word w[1].tag; w.tag w[1].word; w[-1].tag w.tag w[1].tag
    w[-2].tag w[-1].tag w.tag; w.tag w[1].tag w[2].tag; w.pos w[1].word w[2].pos
    w.pos w[1].pos w[2].word; w[-2].word w[-1].pos w.pos; w.pos w[1].pos w[2].pos w[3].pos
    w[-3].pos w[-2].pos w[-1].pos w.pos; w.suffix3 w[1].pos; w[-1].suffix3 w.pos
    w[-1].shape w.shape w[1].shape; w.pos w[1].pos clause_tags_after; w.pos w[-1].pos words_before
    w.Case+Number+Gender w[1].Case+Number+Gender; w[-1].Case+Number+Gender w.Case+Number+Gender
""")
# The top-down parser chooses its root with these too.
ROOT_CONTEXT_TEMPLATES = split_templates("""
    w.word; w.tag twins_before words_before; w.pos clause_tags_before; w.pos clause_start.word
    w.tag clauses_before clauses_after; w.tag twin_before.tag; w.tag twin_after.tag
    w.pos first.word twins_before; w.pos clause_end[1].word; w[-1].word w.tag; w.tag w[1].word
    w[-2].word w.pos; w[-2].tag w[-1].tag w.tag; w.morph w.pos; w.pos clause_tags_after
    w.tag w[1].tag w[2].tag; w[-3].pos w[-2].pos w[-1].pos w.pos
""")
ROOT_TEMPLATES = ROOT_CONTEXT_TEMPLATES + split_templates("""
    w.neighbour_odds w.pos; w[-1].neighbour w.neighbour w[1].neighbour w.tag
    free_before.word w.pos w.neighbour; free_before[1].word w.pos; free_after.tag w.tag
""")
ACTION_TEMPLATES = split_templates("""
    b.word b.tag; a.word a.tag; b.word a.word; b.word a.tag; b.tag a.word; b.tag a.tag
    b.word b1.tag; b.tag b1.word; a.word b1.word; b.word b1.word; b1.word b1.tag; b.word distance
    b.pos a.word b1.pos; b.word a.pos b1.pos; b.pos a.pos bstart.word; b.tag a.tag br.tag
    b.tag a.tag b1.tag; b.tag a.tag a1.tag; b.tag b1.tag b2.tag; b.pos a.pos b1.word
    b.pos a.pos a1.word; b.pos a.pos b1.pos b2.pos; b.pos a.pos a1.pos a2.pos
    b.pos b1.pos b2.pos b3.pos; b.tag a.tag distance; a.word distance; b.pos a.pos commas b1.pos
    b.tag a.tag bl.tag; b.tag a.tag al.tag; b.tag a.tag ar.tag; b.pos a.tag bl.word
    a.word bl.word; b.word bl.word a.pos; b.pos a.pos bl.word al.word; b.pos a.pos bl2.word
    b.pos a.pos br.word; b.pos a.pos ar.word; b.pos bl.word a.pos arl.word; a.tag al.tag al2.tag
    b.pos br.pos br2.pos b1.pos; b.pos a.pos ar.pos ar2.pos; b.pos brl.word b1.pos
    b.pos bl.word a.pos a1.pos; b.tag bltags a.pos; b.pos a.pos bltags altags
    b.pos bltags b1.tag; b.pos a.tag artags; b.word brights b1.pos; a.tag alefts arights
    b.pos a.pos astart.word; b.pos a.pos bstart[-1].tag; b1[-1].tag b1.tag b.pos
    b.suffix3 a.pos; a.suffix3 b.pos; b.shape a.shape b1.shape
    b.morph a.pos; a.morph b.pos; b.Case+Number+Gender a.Case+Number+Gender
    b.lemma a.tag; a.lemma b.tag; b.lemma a.lemma; await bwait a.pos b.pos
    b.neighbour_odds distance; a.neighbour_odds distance; b1.neighbour_odds gap
    a.neighbour b.neighbour distance; a.neighbour a.pos b.pos; b.neighbour a.pos b.pos
    b1.neighbour b2.neighbour b1.pos b.pos gap; a.root_odds b.root_odds
    a.root b.root b1.root b.pos a.pos; b.root_odds b.pos b1.root_odds; a.root b.root b1.word
""")
_PAIR_BITS = 16
# On a network, which has seen the context.
CORRECTIONS = {
    "action": (
        split_templates("""
            b.tag a.tag; b.word a.tag; b.tag a.word; b.word a.word; b.pos a.pos b1.word
            b.tag a.tag b1.tag; b.tag a.tag distance; b.pos a.tag bl.word; a.word bl.word
            b.pos a.pos bl.word al.word; b.pos a.tag artags; b.tag bltags a.pos
            a.neighbour b.neighbour distance; a.root b.root b1.root b.pos a.pos
        """),
        0,
    ),
    "neighbour": (
        split_templates("w[-1].tag w.tag w[1].tag; w.word w[1].tag; w[-1].tag w.word"),
        2,
    ),
    "neighbour_pairs": (crf.PAIR_VALUES, 6),
    "root": (split_templates("w.tag twins_before words_before; w.pos clause_start.word"), 4),
    "root_pairs": (crf.PAIR_VALUES, 6),
}


def word_table(name: str, templates: list[str], bits: int) -> HashedTable:
    """A table that scores one word in its surroundings."""
    context = Context(surroundings.SLOTS, surroundings.VALUES, decoder.MARKS[:2])
    return HashedTable(name, context, templates, bits)


@registry.architectures("spacy_depalgos.StepBackParser.v1")
def build_stepback_model(
    table_bits: int = 22,
    learn_rate: float = 0.05,
    action_templates: list[str] | None = None,
    neighbour_templates: list[str] | None = None,
    root_templates: list[str] | None = None,
    label_templates: list[str] | None = None,
) -> Model:
    bits = check_bits(table_bits)
    actions = Context(decoder.SLOTS, decoder.VALUES, decoder.MARKS)
    pairs = Context((), crf.PAIR_VALUES)
    tables = [
        HashedTable("action", actions, action_templates or ACTION_TEMPLATES, bits),
        word_table("neighbour", neighbour_templates or NEIGHBOUR_TEMPLATES, bits - 1),
        HashedTable("neighbour_pairs", pairs, crf.PAIR_VALUES, _PAIR_BITS),
        word_table("root", root_templates or ROOT_TEMPLATES, bits - 2),
        HashedTable("root_pairs", pairs, crf.PAIR_VALUES, _PAIR_BITS),
        label_table(label_templates, bits - 1),
    ]
    return LinearModel("stepback_parser", tables, learn_rate)
