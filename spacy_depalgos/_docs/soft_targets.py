"""A teacher's doubts about words, kept on a Doc for its students (Hinton and others 2015)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spacy.tokens import Doc

from .notes import note_key, read_notes

_NOTE = "depalgos_soft_targets"


class SoftTarget(NamedTuple):
    """What a word may have, with the probability of each. A list is empty if there is no doubt."""

    heads: Sequence[tuple[int, float]]  # a root is its own head
    labels: Sequence[tuple[str, float]]  # for the arc that the word was given


SoftTargets = Mapping[int, SoftTarget]  # by token, and so are the heads


def write_soft_targets(doc: Doc, targets: SoftTargets) -> None:
    """Heads are noted by their distance in characters, which merges and slices keep."""
    starts = doc.to_array("IDX").tolist() if targets else []
    for token, (heads, labels) in targets.items():
        distances = tuple((starts[head] - starts[token], share) for head, share in heads)
        doc.user_data[note_key(_NOTE, starts[token])] = distances, tuple(labels)


def forget_soft_targets(doc: Doc) -> None:
    for character, _ in read_notes(doc, _NOTE):
        del doc.user_data[note_key(_NOTE, character)]


def read_soft_targets(doc: Doc) -> SoftTargets:
    """Without the words that have been merged into the token before them, or that are gone."""
    if not (notes := read_notes(doc, _NOTE)):
        return {}
    by_character = {
        start: SoftTarget([(start + distance, share) for distance, share in heads], labels)
        for start, (heads, labels) in notes
    }
    tokens = {start: token for token, start in enumerate(doc.to_array("IDX").tolist())}
    return renumbered(by_character, tokens)


def renumbered(targets: SoftTargets, numbers: Mapping[int, int]) -> SoftTargets:
    """A word or a head that has no new number is left out."""
    return {
        numbers[word]: SoftTarget([(numbers[h], p) for h, p in heads if h in numbers], labels)
        for word, (heads, labels) in targets.items()
        if word in numbers
    }
