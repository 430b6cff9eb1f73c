"""The constraints of a batch, as arc scores for a decoder and as masks for a labeller."""

from collections import defaultdict
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span

from ..._docs.arrays import Batch
from ..._docs.conventions import ROOT, UNLABELLED
from ..._docs.layout import Layout
from ..trees.relations import Relations
from . import stored as stored_constraints
from .stored import ANY, OUTSIDE

# Each is far above any sum of what follows it, and the last is far above any model's scores.
_FORBIDDEN_COST = 1e10
_SUBTREE_ENTRY_COST = 1e7


class _Rule(NamedTuple):
    """In the layout's words or tokens. A subtree's first word is `child`, and its last `head`."""

    kind: str
    child: int
    head: int
    label: str
    description: str


_DOC, _NOTES = attrgetter("doc"), attrgetter("user_data")


def has_constraints(layout: Layout) -> bool:
    return any(map(stored_constraints.read, filter(_NOTES, map(_DOC, layout.texts))))


class BoundConstraints:
    """The constraints of a layout's texts, by piece."""

    def __init__(self, layout: Layout, relations: Relations) -> None:
        self._layout, self._relations = layout, relations
        self._rules: dict[int, list[_Rule]] = defaultdict(list)
        self._token_rules: list[_Rule] = []
        for text, first, _ in layout.text_ranges():
            start, end = (text.start, text.end) if isinstance(text, Span) else (0, len(text))
            for kind, child, head, label in stored_constraints.read(text.doc):
                if start <= child < end:
                    self._bind(text.doc, (start, end), first - start, kind, child, head, label)
                elif not isinstance(text, Span):
                    raise ValueError(f"A constraint names token {child}, which is not in the Doc.")

    def _bind(
        self,
        doc: Doc,
        bounds: tuple[int, int],
        shift: int,
        kind: str,
        child: int,
        head: int,
        label: str,
    ) -> None:
        layout = self._layout
        if head == OUTSIDE:
            raise ValueError(
                f"The `{kind}` constraint at token {child} {doc[child].text!r} reaches outside "
                "this Doc, a slice of the one that it was set on. Clear the slice's constraints."
            )
        if kind == "subtree":
            description = f"subtree({doc[child:head].text!r})"
            tokens = [token.i for token in doc[child:head] if not token.is_space] or [child]
            child, head = tokens[0], tokens[-1]
        else:
            target = "" if head == ANY else f", head={head}"
            description = f"{kind}({child} {doc[child].text!r}{target}, label={label or None!r})"
        if label and label not in self._relations.labels and kind == "fix":
            raise ValueError(f"The constraint {description} needs a label that the parser lacks.")
        other = child if head == ANY else head
        inside = bounds[0] <= other < bounds[1]
        words = layout.word_of_token[[child + shift, (other if inside else child) + shift]].tolist()
        pieces = layout.piece_of_word[words].tolist() if min(words) >= 0 else []
        if not pieces:
            raise ValueError(f"The constraint {description} names whitespace, which has no choice.")
        if inside:
            token = ANY if head == ANY else head + shift
            self._token_rules.append(_Rule(kind, child + shift, token, label, description))
        if kind == "forbid" and inside and self._may_join(words, head == ANY, label):
            # The root of a later piece is joined to the first piece, so this word must not be it.
            self._rules[pieces[0]].append(_Rule(kind, words[0], words[0], "", description))
        if not inside or pieces[0] != pieces[1]:
            if kind == "forbid":
                return
            raise ValueError(
                f"The constraint {description} reaches across a sentence boundary, or across the "
                "pieces of a sentence longer than `max_length`."
            )
        rule = _Rule(kind, words[0], ANY if head == ANY else words[1], label, description)
        self._rules[pieces[0]].append(rule)

    def _first_piece(self, word: int) -> int:
        """The first piece of the word's sentence."""
        layout = self._layout
        start = layout.sentence_offsets[layout.sentence_of_token[layout.words[word]]]
        return int(layout.piece_of_word[np.searchsorted(layout.words, start)])

    def _may_join(self, arc: list[int], any_head: bool, label: str) -> bool:
        """Whether this could be the arc that joins the child's piece to its sentence."""
        first, (own, above) = self._first_piece(arc[0]), self._layout.piece_of_word[arc]
        return own != first and label in ("", UNLABELLED) and (any_head or above == first)

    def find_broken(self, heads: np.ndarray, labels: np.ndarray) -> list[str]:
        """The constraints that a finished tree over the tokens breaks. Joining pieces, and mending
        a tree that spaCy would split, both happen after the search."""
        layout, broken = self._layout, []
        for kind, child, head, label, description in self._token_rules:
            if kind == "subtree":
                inside = (child <= layout.words) & (layout.words <= head)
                above = heads[layout.words]
                is_under = (child <= above) & (above <= head) & (above != layout.words)
                holds = (inside & ~is_under).sum() == 1 and not (is_under & ~inside).any()
            else:
                has_label = not label or int(labels[child]) == get_string_id(label)
                holds = (head in (ANY, heads[child]) and has_label) == (kind == "fix")
            if not holds:
                broken.append(description)
        return broken

    def _allowed_classes(self, piece: int) -> dict[int, np.ndarray]:
        """For each word with an arc rule, a mask [head position, class]."""
        first, end = self._layout.offsets[piece : piece + 2]
        labels = np.array(self._relations.labels)
        masks: dict[int, np.ndarray] = {}
        for rule in self._rules[piece]:
            if rule.kind == "subtree":
                continue
            if rule.child not in masks:
                masks[rule.child] = np.tile(labels != ROOT, (end - first + 1, 1))
                masks[rule.child][0] = labels == ROOT
            named = np.ones_like(masks[rule.child])
            if rule.head != ANY:
                position = 0 if rule.head == rule.child else rule.head - first + 1
                named &= (np.arange(len(named)) == position)[:, None]
            if rule.label:
                named &= labels == rule.label
            masks[rule.child] &= named if rule.kind == "fix" else ~named
        return masks

    def add_to(self, batch: Batch, scores: list[np.ndarray] | None) -> Batch:
        """The batch with biases: the costs of disobeying, on top of the given arc scores."""
        biases: list[Any] = [None] * batch.n_sentences if scores is None else list(scores)
        for piece in self._rules:
            biases[piece] = self.arc_scores(piece) + (scores[piece] if scores else 0)
        flags = [piece in self._rules for piece in range(batch.n_sentences)]
        return Batch(batch.words, batch.offsets, biases, flags)

    def arc_scores(self, piece: int) -> np.ndarray:
        """A matrix [head, child] under which the best tree obeys, if any does."""
        first, end = self._layout.offsets[piece : piece + 2]
        scores = np.zeros((end - first + 1, end - first + 1))
        for word, mask in self._allowed_classes(piece).items():
            scores[~mask.any(axis=1), word - first + 1] = -_FORBIDDEN_COST
        for inside in self._subtrees(piece):
            scores[np.ix_(inside, ~inside)] = -_FORBIDDEN_COST
            # Some arc must enter the span, so a high price on each leaves exactly one.
            scores[np.ix_(~inside, inside)] -= _SUBTREE_ENTRY_COST
        return scores

    def _subtrees(self, piece: int) -> list[np.ndarray]:
        first, end = self._layout.offsets[piece : piece + 2]
        words = np.arange(first - 1, end)
        rules = (rule for rule in self._rules[piece] if rule.kind == "subtree")
        return [(rule.child <= words) & (words <= rule.head) for rule in rules]

    def keep_obedient(self, heads: np.ndarray, scores: np.ndarray) -> None:
        """Give -inf to the trees that disobey, and take the constraints out of the other scores."""
        layout = self._layout
        for piece, rules in self._rules.items():
            first, end = layout.offsets[piece : piece + 2]
            arc_scores = self.arc_scores(piece)
            unavoidable = -_SUBTREE_ENTRY_COST * len(self._subtrees(piece))
            totals = arc_scores[heads[:, first:end], np.arange(1, end - first + 1)].sum(axis=1)
            scores[piece] = np.where(totals == unavoidable, scores[piece] - unavoidable, -np.inf)
            is_later_piece = self._first_piece(first) != piece
            must_be_root = (arc_scores[1:, 1:] <= -_FORBIDDEN_COST).all(axis=0).any()
            if scores[piece, 0] == -np.inf or (is_later_piece and must_be_root):
                raise ValueError(
                    "No tree obeys all of these constraints: "
                    f"{', '.join(rule.description for rule in rules)}. They contradict each other, "
                    "or need crossing arcs, which a projective decoder cannot build."
                )

    def named_words(self) -> np.ndarray:
        """A mask of the words whose head or label is constrained."""
        mask = np.zeros(len(self._layout.words), dtype=bool)
        rules = (rule for some in self._rules.values() for rule in some)
        mask[[rule.child for rule in rules if rule.kind != "subtree"]] = True
        return mask

    def label_mask(self, heads: np.ndarray) -> np.ndarray:
        """uint8 [words, classes]. Constrained sentences get no lifted arcs, which would move."""
        allowed = np.ones((len(heads), len(self._relations)), dtype=np.uint8)
        for piece in self._rules:
            for word, mask in self._allowed_classes(piece).items():
                allowed[word] = mask[heads[word]]
            allowed[slice(*self._layout.offsets[piece : piece + 2])] &= (
                self._relations.lift_targets < 0
            )
        return allowed
