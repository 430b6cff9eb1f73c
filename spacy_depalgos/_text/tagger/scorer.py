"""The accuracy of TAG, POS and MORPH, for spaCy's training loop."""

from collections.abc import Iterable
from typing import Any

from spacy.scorer import Scorer
from spacy.training import Example
from spacy.util import registry


def _morph_key(token: Any, _: str) -> int:
    # Not its text: that is empty for a word without features, and would count as missing.
    return token.morph.key


def _score_tags(examples: Iterable[Example], **options: Any) -> dict[str, Any]:
    examples = list(examples)
    return {
        **Scorer.score_token_attr(examples, "tag"),
        **Scorer.score_token_attr(examples, "pos"),
        **Scorer.score_token_attr(examples, "morph", getter=_morph_key),
    }


@registry.scorers("spacy_depalgos.tagger_scorer.v1")
def make_tagger_scorer() -> Any:
    return _score_tags
