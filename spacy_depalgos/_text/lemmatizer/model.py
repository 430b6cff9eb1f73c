"""The lemmatizer's architecture. Every template scores one candidate lemma for one word.

`edit` is the rule without its change of case, `case` is that change, and `stem1` to `stem3` are the
last letters that it keeps. `change` says whether there is no edit, a general one or an irregular
one.

Several values say whether the candidate is a word. `known` and `frequency` come from the treebank's
lemmas, and `entered` from a given lexicon's. `common` is its frequency in plain text, and `gain`
compares that with the form's. `listed` says whether the lexicon gives it to this form, and `seen`
whether the treebank does, in lower case or with another POS. `usage` is how often plain text has
the form with capitals and without, and `opening` says whether it opens its sentence.
"""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import HashedTable, LinearModel, check_bits
from ..._linear.templates import Context, split_templates
from . import decoder, tokens

TEMPLATES = split_templates("""
    edit; edit pos; edit tag; edit known; known pos; known case shape pos; known frequency
    edit stem1; edit stem2; edit stem3; edit stem1 pos; edit stem2 pos; edit stem3 pos
    edit stem1 tag; edit stem2 tag; edit suffix4; edit suffix5; edit prefix2 pos; edit shape pos
    edit length pos; case shape; case shape tag; case shape pos first; ending pos; ending known
    change tag; change common; change gain; change entered; change entered common
    change entered form_entered; change entered form_entered pos; change entered tag; edit entered
    change common shape pos; listed; listed change tag; listed entered form_entered
    seen; seen pos; seen change; seen case shape pos
    case shape usage; case shape usage pos; case shape usage opening pos; case shape opening pos
    case shape entered pos; change shape usage pos; case shape opening tag; case shape usage tag
    case common shape pos; case gain pos
""")
# `next` is the following word that is no adverb, and `then` the one after it. `usual` says whether
# the candidate is the commonest lemma of the form with its tags. `dep` is left out, because a
# parser errs just where the lemma is in doubt.
_CONTEXT_TEMPLATES = split_templates("""
    usual; lemma form; lemma form tag; lemma before
    lemma before_tag; lemma after_tag; lemma next_tag; lemma next next_tag; lemma next_tag then_tag
    lemma next_tag then_pos; lemma form next_tag; lemma form before_tag
""")
_CONTEXT_BITS, _CONTEXT_RATE = 16, 0.1


@registry.architectures("spacy_depalgos.Lemmatizer.v1")
def build_lemmatizer_model(
    table_bits: int = 19, learn_rate: float = 0.1, templates: list[str] | None = None
) -> Model:
    chosen = TEMPLATES if templates is None else templates
    table = HashedTable("rule", Context((), decoder.VALUES), chosen, check_bits(table_bits))
    return LinearModel("lemmatizer", [table], learn_rate)


def build_context_model() -> LinearModel:
    """Chooses among the lemmas of an ambiguous form. It is saved with the component's state."""
    table = HashedTable("context", Context((), tokens.VALUES), _CONTEXT_TEMPLATES, _CONTEXT_BITS)
    return LinearModel("lemma_context", [table], _CONTEXT_RATE)
