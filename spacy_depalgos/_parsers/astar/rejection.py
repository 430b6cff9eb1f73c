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
    """Reject a tree in which a word with one of these tags joins unlike things: its nearest left
    and nearest right child differ in the first `category_length` characters of their tags."""
    if not tags or category_length < 1:
        raise ValueError(
            "RejectUnlikeConjuncts needs `tags`, and a `category_length` of 1 or more."
        )
    return partial(_has_unlike_conjuncts, frozenset(tags), category_length)


@registry.misc("spacy_depalgos.RejectChildless.v1")
def make_childless_rule(
    words: list[str] | None = None,
    tags: list[str] | None = None,
    only_tagged: list[str] | None = None,
) -> Rule:
    """Reject a tree in which one of these words, or a word with one of these tags, is a leaf.
    With `only_tagged`, the `words` count only when they have one of those tags."""
    if not words and not tags:
        raise ValueError("RejectChildless needs `words`, `tags` or both.")
    forms, leaf_tags, only = (frozenset(some or ()) for some in (words, tags, only_tagged))
    return partial(_has_childless, forms, leaf_tags, only_tagged=only)


def _is_tagged(word: Token, tags: frozenset[str]) -> bool:
    return word.tag_ in tags or word.pos_ in tags


def _has_unlike_conjuncts(
    tags: frozenset[str], category_length: int, words: Sequence[Token], heads: Sequence[int]
) -> bool:
    left: dict[int, int] = {}
    right: dict[int, int] = {}
    for child, head in enumerate(heads):
        if child < head and _is_tagged(words[head], tags):
            left[head] = child
        elif child > head and _is_tagged(words[head], tags):
            right.setdefault(head, child)

    def category(word: int) -> str:
        # A conjunction among the conjuncts stands for what it joins.
        while word in left or word in right:
            word = right[word] if word in right else left[word]
        return (words[word].tag_ or words[word].pos_)[:category_length]

    return any(category(left[head]) != category(right[head]) for head in left.keys() & right.keys())


def _has_childless(
    forms: frozenset[str],
    tags: frozenset[str],
    words: Sequence[Token],
    heads: Sequence[int],
    only_tagged: frozenset[str] = frozenset(),
) -> bool:
    parents = {head for child, head in enumerate(heads) if head != child}
    return any(
        _is_tagged(word, tags)
        or (word.text in forms and (not only_tagged or _is_tagged(word, only_tagged)))
        for index, word in enumerate(words)
        if index not in parents
    )
