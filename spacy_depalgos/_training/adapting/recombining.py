"""Makes much text from a little, by exchanging phrases that play the same part in their trees."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import cycle

from spacy.tokens import Doc, Span, Token

_EXCHANGED_SHARE = 0.3


def recombined(docs: Sequence[Doc]) -> Iterator[str]:
    """Variants of each parsed Doc in turn, without end. They are grammatical more often than they
    make sense."""
    phrases: dict[tuple, list[str]] = defaultdict(list)
    places = [[(_part(token), _phrase(token)) for token in doc] for doc in docs]
    for own in places:
        for part, phrase in own:
            phrases[part].append(phrase.text_with_ws)
    for doc, own in cycle(zip(docs, places)):
        parts, free = [token.text_with_ws for token in doc], [True] * len(doc)
        for part, phrase in random.sample(own, round(_EXCHANGED_SHARE * len(own))):
            span = slice(phrase.start, phrase.end)
            if all(free[span]):
                parts[span] = [random.choice(phrases[part]), *[""] * (len(phrase) - 1)]
                free[span] = [False] * len(phrase)
        yield "".join(parts)


def _phrase(token: Token) -> Span:
    """A root stands for itself alone, or whole sentences would only change places."""
    first, last = (token, token) if token.head == token else (token.left_edge, token.right_edge)
    return token.doc[first.i : last.i + 1]


def _part(token: Token) -> tuple:
    """With the spaces around it, so that a part of a word is exchanged only for another."""
    phrase = _phrase(token)
    spaces = (
        token.doc[phrase.start - 1].whitespace_ if phrase.start else None,
        phrase[-1].whitespace_,
    )
    return token.dep, token.i < token.head.i, token.head.pos, token.pos, token.tag, spaces
