"""Gold trees in the form that decoders learn from: whole, single-rooted, one for each piece."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from spacy.training import Example

from ..._docs.alignment import MISSING, Alignment
from ..._docs.arrays import Batch
from ..._docs.layout import Layout
from ..._docs.root_relations import read_root_relations
from ..._linear.columns import Columns
from ..._network.heads.cross_entropy import Shares
from ..search import lifting, spanning
from .relations import Relation, Relations

_KNOWN_ARC_SCORE = 1e6


class Gold:
    """`heads` has 1..n within a piece, 0 for its root and MISSING until `complete` is called.

    known:   whether each word's head came from the gold data
    classes: each word's class in the parser's `Relations`, or -1
    """

    soft_heads: Shares | None = None
    soft_labels: Shares | None = None

    def __init__(self, examples: Sequence[Example], attributes: Sequence[str], max_length: int):
        self.alignment = alignment = Alignment(examples)
        starts = alignment.sentence_starts() == 1
        self.layout = layout = Layout(
            alignment.docs, attributes, max_length=max_length, starts=starts
        )
        own, piece = np.arange(len(layout.words)), layout.piece_of_word
        head_words = np.append(layout.word_of_token, MISSING)[alignment.heads()[layout.words]]
        self.known = (head_words != MISSING) & (piece[head_words] == piece)
        roots = np.flatnonzero(head_words == own)
        self.known[roots[1:][np.diff(piece[roots]) == 0]] = False
        heads = np.where(head_words == own, 0, head_words - layout.offsets[piece] + 1)
        self.heads = np.where(self.known, heads, MISSING).astype(np.int32)
        self.classes = np.full(len(own), -1, dtype=np.int32)
        self._labels = np.where(self.known, alignment.values("DEP")[layout.words], np.uint64(0))
        self._lifted_from = np.zeros_like(self._labels)

    @property
    def annotated_pieces(self) -> np.ndarray:
        return np.unique(self.layout.piece_of_word[self.known])

    @property
    def incomplete_pieces(self) -> np.ndarray:
        return np.unique(self.layout.piece_of_word[~self.known])

    def encode(self, columns: Columns) -> Batch:
        """Before training, the tags may exist only on the gold side."""
        layout = self.layout
        values = self.alignment.input_values(columns.attributes)
        values = {name: column[layout.words] for name, column in values.items()}
        words = columns.encode({**layout.word_values(), **values}, self.alignment.strings)
        return Batch(words, layout.offsets)

    def complete(self, batch: Batch, guess: np.ndarray | None, projective: bool) -> None:
        """Fill in missing heads, then lift crossing arcs if the parser is `projective`.

        `guess` has the parser's own heads for the incomplete pieces. They fill the gaps where they
        fit, so that the gaps teach it next to nothing.
        """
        pieces = self.incomplete_pieces
        if len(pieces):
            partial, words = batch.select(pieces), batch.word_indices(pieces)
            heads = self.heads[words]
            scores = [
                _completion_scores(heads[start:end], None if guess is None else guess[start:end])
                for start, end in zip(partial.offsets, partial.offsets[1:])
            ]
            trees = spanning.decode(Batch(partial.words, partial.offsets, scores), 1)
            self.heads[words] = trees.heads[0]
        if projective:
            lifted = lifting.lift(batch, self.heads)
            moved = np.flatnonzero(lifted != self.heads)
            true_heads = batch.offsets[self.layout.piece_of_word[moved]] + self.heads[moved] - 1
            self._lifted_from[moved] = self._labels[true_heads]
            self.heads = lifted

    def count_relations(self) -> Counter[Relation]:
        relations, index = self._distinct_relations()
        counts: Counter[Relation] = Counter()
        for relation, count in zip(relations, np.bincount(index).tolist()):
            if relation is not None:
                counts[relation] += count
        return counts

    def classify(self, inventory: Relations) -> None:
        relations, index = self._distinct_relations()
        classes = [-1 if relation is None else inventory.find(relation) for relation in relations]
        self.classes = np.array(classes, dtype=np.int32)[index]

    def _distinct_relations(self) -> tuple[list[Relation | None], np.ndarray]:
        """The relations that occur (None for no label), and each word's index into them."""
        references, layout = self.alignment.references, self.layout
        strings, add = self.alignment.strings, references[0].vocab.strings.add
        labels = self._labels.copy()
        is_root = self.known & (self.heads == 0)
        labels[is_root] = add("root")
        named = {
            int(first) + token: add(relation)
            for reference, first in zip(references, self.alignment.gold_offsets)
            for token, relation in read_root_relations(reference)
        }
        if named:
            for word in np.flatnonzero(is_root):
                labels[word] = named.get(self.alignment.gold_of[layout.words[word]], labels[word])
        keys = (labels * np.uint64(0x9E3779B97F4A7C15) + self._lifted_from) * np.uint64(3) + is_root
        _, examples, index = np.unique(keys, return_index=True, return_inverse=True)
        relations = [
            Relation(strings[label], root, strings[lifted]) if label else None
            for label, root, lifted in zip(
                *(array[examples].tolist() for array in (labels, is_root, self._lifted_from))
            )
        ]
        return relations, index


def _completion_scores(heads: np.ndarray, guess: np.ndarray | None) -> np.ndarray:
    """Arc scores that prefer known arcs, then guessed ones, then short ones."""
    positions = np.arange(len(heads) + 1)
    scores = -np.abs(positions[:, None] - positions) / len(positions)
    if guess is not None:
        scores[guess, positions[1:]] += 2
    known = np.flatnonzero(heads != MISSING)
    scores[heads[known], known + 1] += _KNOWN_ARC_SCORE
    return scores
