"""The learned tokenizer's tables.

The values l1 to l3 and r1 to r3 are the units left and right of a gap, and kl1 to kr3 their kinds.
`word` is what has been read since the last cut, and `ending`, `starting` and `spanning` are the
lengths of the longest known words around the gap.
"""

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import decoder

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
    before after previous_run; before after next_run
""")
CHARACTERS, SPACES = "characters", "spaces"


def build_tokenizer_model(
    table_bits: int, learn_rate: float, templates: list[str] | None
) -> LinearModel:
    """One table cuts runs of characters; the other joins the parts of words that hold spaces."""
    context, bits = Context((), decoder.VALUES), check_bits(table_bits)
    chosen = TEMPLATES if templates is None else templates
    tables = [HashedTable(name, context, chosen, bits) for name in (CHARACTERS, SPACES)]
    return LinearModel("tokenizer", tables, learn_rate)
