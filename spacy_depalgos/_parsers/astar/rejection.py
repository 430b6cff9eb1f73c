"""The two rejection rules of Lin (2008), for the `rejection_rules` of depalgos_astar."""

from collections.abc import Callable, Sequence
from functools import partial

from spacy.tokens import Token
from spacy.util import registry

# Given a sentence's words and their heads (indices into the words; a root points to itself),
# says whether to reject the tree.
Rule = Callable[[Sequence[Token], Sequence[int]], bool]


@registry.misc("spacy_depalgos.RejectUnlikeConjuncts.v1")
def make_unlike_conjuncts_rule(tags: list[str], category_length: int = 1) -> Rule:
    """Reject a tree in which the children of a word with one of these tags differ in category:
    the first `category_length` characters of their tags."""
    if not tags or category_length < 1:
        raise ValueError(
            "RejectUnlikeConjuncts needs `tags`, and a `category_length` of 1 or more."
        )
    return partial(_has_unlike_conjuncts, frozenset(tags), category_length)


@registry.misc("spacy_depalgos.RejectChildless.v1")
def make_childless_rule(words: list[str] | None = None, tags: list[str] | None = None) -> Rule:
    """Reject a tree in which one of these words, or a word with one of these tags, is a leaf."""
    if not words and not tags:
        raise ValueError("RejectChildless needs `words`, `tags` or both.")
    return partial(_has_childless, frozenset(words or ()), frozenset(tags or ()))


def _is_tagged(word: Token, tags: frozenset[str]) -> bool:
    return word.tag_ in tags or word.pos_ in tags


def _has_unlike_conjuncts(
    tags: frozenset[str], category_length: int, words: Sequence[Token], heads: Sequence[int]
) -> bool:
    categories: dict[int, str] = {}
    for child, head in enumerate(heads):
        if head != child and _is_tagged(words[head], tags):
            category = (words[child].tag_ or words[child].pos_)[:category_length]
            if categories.setdefault(head, category) != category:
                return True
    return False


def _has_childless(
    forms: frozenset[str], tags: frozenset[str], words: Sequence[Token], heads: Sequence[int]
) -> bool:
    parents = {head for child, head in enumerate(heads) if head != child}
    return any(
        index not in parents and (word.text in forms or _is_tagged(word, tags))
        for index, word in enumerate(words)
    )
