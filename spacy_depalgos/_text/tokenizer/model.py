"""The learned tokenizer's tables.

The values l1 to l3 and r1 to r3 are the units left and right of a gap, and kl1 to kr3 their kinds.
`word` is what has been read since the last cut, and `ending`, `starting` and `spanning` are the
lengths of the longest known words around the gap. `last_part` is the kind of what follows the
last hyphen, and `next_end` the last letter of the run after an ambiguous one.

Other values come from clues.pyx. If the run is cut into listed words at the least cost, `lead` is
what a cut at the gap gains, `place` has the lengths on both sides, and `last`, `next`, `beyond` and
`over` are the words around it. `after2` is the variety after the two units before the gap, and
`bond` how much the units beside it attract each other. cl1 and hl1 are the cluster and habit of l1.
"""

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import decoder
from .clues import FIELDS, Clues

TEMPLATES = split_templates("""
    l1; r1; l2; r2; l1 r1; l2 l1; r1 r2; l2 l1 r1; l1 r1 r2; l3 l2 l1; r1 r2 r3; l2 l1 r1 r2
    kl1 kr1; kl2 kl1 kr1; kl1 kr1 kr2; kl2 kl1 kr1 kr2; kl3 kl2 kl1 kr1; kl1 kr1 kr2 kr3
    l1 kr1; kl1 r1; kl1 r1 kr2; kl2 l1 kr1; kl1 r1 r2; l2 l1 kr1; kl3 kl2 kl1 r1 kr2 kr3
    word; word r1; word kr1 starting; word run_after; length kl1 kr1; length known kl1 r1 kr2
    known spanning kl1 kr1; ending kl1 kr1; starting kl1 kr1; spanning kl1 kr1
    ending starting spanning; known length starting spanning; l1 starting spanning
    r1 known spanning; last_cut l1 kr1 kl2; last_cut word
    run_before r1; run_before run_after; run_after kl1; run_after l1; run_after l1 l2
    run_after known spanning; after_known known kl1 kr1 spanning; after_known l1 known
    before after; after l1; after kl1 next_kind; word after next_kind; before r1
    before after previous_run; before after next_run; r1 last_part; r1 kr2 last_part
    before after next_end
""")
# For some fields of `Clues`, the templates that join those above if there are such clues.
CLUE_TEMPLATES = {
    "cost": split_templates("""
        lead; lead place; place kl1 kr1; lead known spanning; place length known; place l1; place r1
        listed_ending listed_starting listed_spanning; word_cost grown_cost length
        word_cost known length next; left_cost pair_cost right_cost; pair_cost length right_cost
        word_cost length r1 next; next_word; next_word place; word next_word; l1 length; l2 length
        l3 length; place next beyond length; r2 next length; r1 length next
    """),
    "class": split_templates("""
        over_class place; last_class next_class place; over_class place r1
        last_class last r1 next; l1 last next_class next; word_class length next_class next
        word_class length r1; next_word word_class length; word next next_class
    """),
    "count": split_templates("""
        after1 before1; after2 before2; after3 before3; after4 before4; after2 before1 length
        after1 before2 length; after3 length; pair_before pair_after; bond; bond after2 before2
        bond length known; word_variety length known
    """),
    "cluster": split_templates("""
        cl1; cr1; cl1 cr1; cl2 cl1; cr1 cr2; cl1 length; cr1 length starting; cl1 cr1 length
        cr2 next length; cl1 place; cr1 place
    """),
    "habit": split_templates("""
        hl1 hr1; hl2 hl1; hr1 hr2; hl1 length place; hr1 length place; hl2 length; hl1 hr1 lead
        hl3 length; hr1 next beyond; hl2 hl1 hr1; hl1 hr1 hr2; hr2 next length
    """),
}
CHARACTERS, SPACES = "characters", "spaces"


def build_tokenizer_model(
    table_bits: int, learn_rate: float, templates: list[str] | None
) -> LinearModel:
    """One table cuts runs of characters; the other joins the parts of words that hold spaces."""
    context, bits = Context((), decoder.VALUES), check_bits(table_bits)
    chosen = TEMPLATES if templates is None else templates
    tables = [HashedTable(name, context, chosen, bits) for name in (CHARACTERS, SPACES)]
    return LinearModel("tokenizer", tables, learn_rate)


def add_clue_templates(model: LinearModel, clues: Clues) -> None:
    """Unless the model has templates of the user's own."""
    templates = model.tables[CHARACTERS].attrs["templates"]
    if templates == TEMPLATES:
        for field, column in zip(FIELDS, clues.to_arrays()[1]):
            templates += CLUE_TEMPLATES.get(field, []) if column.any() else []
