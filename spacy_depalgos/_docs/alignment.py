"""Gold annotation, moved from reference Docs onto the tokens that a model will see."""

import warnings
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example

from .attributes import offsets_of, read_attributes, strings_of
from .conventions import SENTENCES_KEY

MISSING = -1
_USUAL_ATTRIBUTES = ("TAG", "POS", "MORPH", "DEP")


class Alignment:
    """Tokens are numbered through all the examples, on the predicted and on the gold side.

    `gold_of[token]` is the gold token with the same text at the same place, or MISSING.
    """

    def __init__(self, examples: Sequence[Example]) -> None:
        self.docs = [example.predicted for example in examples]
        self.references = [example.reference for example in examples]
        self.offsets, self.gold_offsets = offsets_of(self.docs), offsets_of(self.references)
        self.strings = strings_of([*self.docs, *self.references])
        self.gold_of = np.full(self.offsets[-1], MISSING)
        # The first token that overlaps each gold token: enough to place a sentence start.
        self._token_at = np.full(self.gold_offsets[-1], MISSING)
        for example, first, gold_first in zip(examples, self.offsets, self.gold_offsets):
            tokens, gold, same = _overlaps(example)
            self.gold_of[first + tokens[same]] = gold_first + gold[same]
            self._token_at[gold_first + gold[::-1]] = first + tokens[::-1]

    @cached_property
    def _reference_heads(self) -> list[np.ndarray]:
        return list(map(_gold_heads, self.references))

    @cached_property
    def _usual_values(self) -> dict[str, np.ndarray]:
        """In one pass, since the time goes to the number of Docs."""
        return read_attributes(self.references, _USUAL_ATTRIBUTES)

    def values(self, name: str) -> np.ndarray:
        """The gold attribute for each token, or 0."""
        usual = name in _USUAL_ATTRIBUTES
        values = (self._usual_values if usual else read_attributes(self.references, [name]))[name]
        return np.append(values, np.uint64(0))[self.gold_of]

    def input_values(self, names: Sequence[str]) -> dict[str, np.ndarray]:
        """Attributes as the predicted Docs have them or, before they are annotated, as in gold."""
        given = read_attributes(self.docs, ["ORTH", *names])
        return {name: given[name] if given[name].any() else self.values(name) for name in names}

    def heads(self) -> np.ndarray:
        """Each token's head token (itself for a root), or MISSING."""
        gold_heads = np.concatenate([[], *self._reference_heads]).astype(np.int64)
        shifts = np.repeat(self.gold_offsets[:-1], np.diff(self.gold_offsets))
        gold_heads = np.append(np.where(gold_heads < 0, MISSING, gold_heads + shifts), MISSING)
        token_of = np.full(len(gold_heads), MISSING)
        aligned = np.flatnonzero(self.gold_of >= 0)
        token_of[self.gold_of[aligned]] = aligned
        return token_of[gold_heads[self.gold_of]]

    def sentence_starts(self) -> np.ndarray:
        """1 where a gold sentence starts, -1 where none does, 0 where the reference is silent."""
        starts = np.full(self.offsets[-1] + 1, -1, dtype=np.int8)
        for index, reference in enumerate(self.references):
            if reference.spans.get(SENTENCES_KEY):
                flags = np.full(len(reference), -1)
                flags[[span.start for span in reference.spans[SENTENCES_KEY] if len(span)]] = 1
            else:
                flags = _gold_starts(reference, self._reference_heads[index])
            tokens = self._token_at[self.gold_offsets[index] :]
            starts[tokens[np.flatnonzero(flags == 1)]] = 1
            if not flags[1:].any():
                starts[self.offsets[index] : self.offsets[index + 1]] = 0
        return starts[:-1]


def _overlaps(example: Example) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs of a token and a gold token that overlap, and whether each pair is one to one."""
    doc, reference = example.predicted, example.reference
    if np.array_equal(doc.to_array("ORTH"), reference.to_array("ORTH")):
        return np.arange(len(doc)), np.arange(len(doc)), np.ones(len(doc), dtype=bool)
    forward, backward = example.alignment.x2y, example.alignment.y2x
    tokens = np.repeat(np.arange(len(doc)), forward.lengths)
    gold = np.asarray(forward.data, dtype=np.int64).ravel()
    return tokens, gold, (forward.lengths[tokens] == 1) & (backward.lengths[gold] == 1)


def _gold_heads(reference: Doc) -> np.ndarray:
    steps, labels = reference.to_array(["HEAD", "DEP"]).astype(np.int64).reshape(-1, 2).T
    heads = np.arange(len(reference)) + steps
    if (
        len(reference) > 1
        and not steps.any()
        and any(t.dep_.lower() not in ("", "root") for t in reference)
    ):
        # spaCy makes each word its own head, which would read as sentences of one word.
        warnings.warn(
            "Some examples have dependency labels but no heads, and teach the parser nothing. "
            "Give `heads` beside `deps`.",
            stacklevel=1,
        )
        return np.full(len(reference), MISSING)
    _find_tops(heads, reference)
    return np.where((steps != 0) | (labels != 0), heads, MISSING)


def _find_tops(heads: np.ndarray, reference: Doc) -> np.ndarray:
    """Each token's highest ancestor."""
    tops = heads
    for _ in range(len(heads).bit_length()):
        tops = tops[tops]
    cyclic = tops[heads[tops] != tops]
    if len(cyclic):
        word = int(cyclic[0])
        raise ValueError(
            f"The gold heads form a cycle through '{reference[word].text}' (token {word}) in "
            f"'{reference[max(word - 10, 0) : word + 10].text}'. Correct or remove that sentence."
        )
    return tops


def _gold_starts(reference: Doc, heads: np.ndarray) -> np.ndarray:
    """1, -1 or 0 for each token. spaCy's own flags can be wrong where arcs cross."""
    flags = reference.to_array("SENT_START").astype(np.int64)
    own = np.arange(len(reference))
    if (heads == MISSING).all():
        return flags
    linked = np.where(heads == MISSING, own, heads)
    tops = _find_tops(linked, reference)
    rooted = heads[tops] != MISSING
    flags[1:][(tops[1:] != tops[:-1]) & rooted[1:] & rooted[:-1]] = 1
    spanning = np.zeros(len(reference) + 1, dtype=np.int64)
    np.add.at(spanning, np.minimum(own, linked) + 1, 1)
    np.add.at(spanning, np.maximum(own, linked) + 1, -1)
    flags[np.cumsum(spanning)[:-1] > 0] = -1
    return flags
