"""Soft targets as a teacher network gives them, and as a student network reads them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ..._docs.layout import Layout
from ..._docs.soft_targets import (
    SoftTarget,
    forget_soft_targets,
    read_soft_targets,
    write_soft_targets,
)
from ..._network.heads.cross_entropy import Shares
from ..._network.layers.dense import Floats
from ..trees.gold import Gold
from ..trees.relations import Relation, Relations

# Anything less likely is left out, so that most words need no note.
_LEAST_SHARE = 0.01


def note_soft_targets(
    docs: Sequence[Doc],
    layout: Layout,
    arcs: Sequence[np.ndarray],
    labels: Floats,
    relations: Relations,
    tree: tuple[np.ndarray, np.ndarray],
    trust: float,
) -> None:
    """`arcs` has log probabilities [head, child] for each piece, and `labels` probabilities
    [words, classes]. The `tree` has each word's head and class, which get the share `trust`."""
    texts = (layout.text_offsets.searchsorted(layout.words, side="right") - 1).tolist()
    tokens = (layout.words - layout.text_offsets[texts]).tolist()
    heads = np.zeros((len(tokens), max(map(len, arcs))), np.float32)
    for first, scores in zip(layout.offsets.tolist(), arcs):
        heads[first : first + len(scores) - 1, : len(scores)] = np.exp(scores[:, 1:].T)
    firsts = layout.offsets[layout.piece_of_word].tolist()
    targets: list[dict[int, Any]] = [defaultdict(lambda: SoftTarget([], [])) for _ in docs]
    for word, head, share in _doubtful(heads, tree[0], trust):
        option = tokens[firsts[word] + head - 1 if head else word], share
        targets[texts[word]][tokens[word]].heads.append(option)
    for word, relation, share in _doubtful(labels, tree[1], trust):
        if relation >= relations.n_roots:
            targets[texts[word]][tokens[word]].labels.append((relations.labels[relation], share))
    for doc, own in zip(docs, targets):
        forget_soft_targets(doc)
        write_soft_targets(doc, own)


def _doubtful(
    probabilities: Floats, chosen: np.ndarray, trust: float
) -> Iterator[tuple[int, int, float]]:
    """The row, column and share of what is likely, in the rows that have several such."""
    shares = (1 - trust) * probabilities
    shares[np.arange(len(shares)), chosen] += trust
    is_likely = shares >= _LEAST_SHARE
    rows, columns = np.nonzero(is_likely & (is_likely.sum(axis=1, keepdims=True) > 1))
    return zip(rows.tolist(), columns.tolist(), shares[rows, columns].tolist())


def read_shares(gold: Gold, relations: Relations) -> tuple[Shares, Shares]:
    """Of heads and of labels, for the words whose own head and label are known."""
    alignment, layout = gold.alignment, gold.layout
    heads, labels = [], []
    for reference, first in zip(alignment.references, alignment.gold_offsets.tolist()):
        for token, target in read_soft_targets(reference).items():
            heads += [(first + token, first + head, share) for head, share in target.heads]
            for label, share in target.labels:
                labels.append((first + token, relations.index.get(Relation(label), -1), share))
    word_of_gold = np.full(alignment.gold_offsets[-1] + 1, -1)
    word_of_gold[alignment.gold_of[layout.words]] = np.arange(len(layout.words))

    tokens, head_tokens, shares = _columns(heads)
    words, above, pieces = word_of_gold[tokens], word_of_gold[head_tokens], layout.piece_of_word
    fit = (words >= 0) & (above >= 0) & (pieces[words] == pieces[above]) & gold.known[words]
    positions = np.where(words == above, 0, above - layout.offsets[pieces[words]] + 1)
    of_heads = Shares(words[fit], positions[fit], shares[fit])

    tokens, classes, shares = _columns(labels)
    words = word_of_gold[tokens]
    fit = (words >= 0) & (classes >= 0) & (gold.classes[words] >= relations.n_roots)
    return of_heads, Shares(words[fit], classes[fit], shares[fit])


def _columns(rows: list[tuple[int, int, float]]) -> Shares:
    first, second, shares = np.array(rows).reshape(-1, 3).T
    return Shares(first.astype(np.intp), second.astype(np.intp), shares)
