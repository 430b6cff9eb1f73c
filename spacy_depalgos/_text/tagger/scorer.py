"""The accuracy of TAG, POS and MORPH, for spaCy's training loop."""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.language import Language
from spacy.scorer import Scorer
from spacy.training import Example
from spacy.util import registry


def _morph_key(token: Any, _: str) -> int:
    # Not its text: that is empty for a word without features, and would count as missing.
    return token.morph.key


def _score_tags(examples: Iterable[Example], **options: object) -> dict[str, Any]:
    examples = list(examples)
    return {
        **Scorer.score_token_attr(examples, "tag"),
        **Scorer.score_token_attr(examples, "pos"),
        **Scorer.score_token_attr(examples, "morph", getter=_morph_key),
    }


@registry.scorers("spacy_depalgos.tagger_scorer.v1")
def make_tagger_scorer() -> Any:
    return _score_tags


def drop_empty_scores(nlp: Language, tags: Iterable[Sequence[str]]) -> None:
    """The log would show 0 for an attribute that the data lacks, and count that in the total."""
    weights = nlp.config["training"]["score_weights"]
    columns = dict(zip(("tag_acc", "pos_acc", "morph_acc"), zip(*tags)))
    empty = [name for name, values in columns.items() if not any(values) and name in weights]
    freed = sum(weights[name] or 0.0 for name in empty)
    weights.update(dict.fromkeys(empty))
    if heir := next((name for name in columns if weights.get(name) is not None), None):
        weights[heir] += freed
