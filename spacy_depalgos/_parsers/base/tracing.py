"""What every algorithm's trace has in common: the sentence, the oracle and the finished tree."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from spacy.tokens import Doc, Span

from ..._docs.contractions import Expansion
from ..._docs.layout import Layout
from ..search import lifting
from ..traces.steps import Step
from ..traces.trace import Trace, replay
from .analysis import Encoded

if TYPE_CHECKING:
    from .linear_parser import LinearParser

_AFTERWARDS = "after the search"


def trace_sentence(
    parser: "LinearParser", sentence: Span | Doc, gold: Sequence[int] | None
) -> Trace:
    span = sentence[:] if isinstance(sentence, Doc) else sentence
    layout = parser._lay_out([Expansion(span.doc).span_of(span)])
    if not 0 < len(layout.words) <= parser.settings.max_length:
        raise ValueError(
            f"A trace needs a sentence of 1 to {parser.settings.max_length} words (`max_length`), "
            f"not {len(layout.words)}."
        )
    encoded, words = parser._encode_for_search(layout, 1), layout.forms
    oracle = None if gold is None else _follow_oracle(parser, encoded, words, gold)
    if encoded.constraints is not None:
        parser._find_trees(layout, 1)  # which refuses those that no tree obeys
    steps = parser._steps(encoded, None)
    found = np.array(replay(steps, len(words)), dtype=np.int32)
    analysis = parser._analyse(encoded, found)
    heads = _word_heads(layout, analysis.heads)
    moved = np.zeros(len(words)) if analysis.moved is None else analysis.moved
    steps += _moves(found, heads, moved)
    labels = [parser.vocab.strings[key] for key in analysis.labels[layout.words].tolist()]
    return Trace(parser.algorithm, words, steps, heads.tolist(), labels, oracle)


def _follow_oracle(
    parser: "LinearParser", encoded: Encoded, words: list[str], gold: Sequence[int]
) -> Trace:
    heads = np.array(gold, dtype=np.int32)
    try:
        lifted = lifting.lift(encoded.batch, heads)
    except ValueError:
        raise ValueError(
            f"`gold` must give the heads of the {len(words)} words, as CoNLL-U does, and be a tree "
            "with one root."
        ) from None
    target = lifted if parser._projective else heads
    steps = parser._steps(encoded, target) + _moves(target, heads, np.zeros(len(words)))
    return Trace(parser.algorithm, words, steps, heads.tolist(), [])


def _word_heads(layout: Layout, token_heads: np.ndarray) -> np.ndarray:
    above = token_heads[layout.words]
    return np.where(above == layout.words, 0, layout.word_of_token[above] + 1)


def _moves(found: np.ndarray, heads: np.ndarray, by_rule: np.ndarray) -> list[Step]:
    """A rule repairs a tree, and a crossing arc that the search could not build is restored."""
    return [
        Step(
            "repair" if by_rule[at] else "restore", arc=(int(heads[at]), at + 1), stage=_AFTERWARDS
        )
        for at in np.flatnonzero(heads != found).tolist()
    ]
