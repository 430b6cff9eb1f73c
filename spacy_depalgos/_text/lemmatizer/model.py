"""The lemmatizer's architecture. Every template scores one rule for one word.

`edit` is the rule without its change of case, and `case` is that change. `known` says whether the
lemma that it gives was seen in training, and `stem1` to `stem3` are the last letters that it keeps.
"""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import decoder

TEMPLATES = split_templates("""
    edit; edit pos; edit tag; edit known; known pos; known case shape pos; known frequency
    edit stem1; edit stem2; edit stem3; edit stem1 pos; edit stem2 pos; edit stem3 pos
    edit stem1 tag; edit stem2 tag; edit suffix4; edit suffix5; edit prefix2 pos; edit shape pos
    edit length pos; case shape; case shape tag; case shape pos first; ending pos; ending known
""")


@registry.architectures("spacy_depalgos.Lemmatizer.v1")
def build_lemmatizer_model(
    table_bits: int = 19, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Model:
    chosen = TEMPLATES if templates is None else templates
    table = HashedTable("rule", Context((), decoder.VALUES), chosen, check_bits(table_bits))
    return LinearModel("lemmatizer", [table], learn_rate)
