"""Parsed Docs, and single events that a user names, as the keys of a dependency language model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from spacy.strings import StringStore
from spacy.tokens import Doc

from ..._docs.arrays import Batch
from ..._docs.attributes import read_words
from ..._docs.sentences import sentence_starts
from ..._docs.token_table import TokenTable
from ..._linear.columns import Columns
from . import events
from .counts import Description, Level, count_keys, tag_attribute

_ATTRIBUTES = ("ORTH", "POS", "TAG", "DEP", "HEAD")


class Parses(NamedTuple):
    batch: Batch
    heads: np.ndarray
    tags: str | None

    def count_events(self, order: int) -> tuple[Description, np.ndarray]:
        description = Description(order, self.tags, self.batch.n_words)
        return description, count_keys(
            events.list_events(self.batch, self.heads, description.levels)
        )


def read_parses(docs: Sequence[Doc], origin: str) -> Parses:
    """`docs` have no whitespace tokens, and at least one word in all."""
    docs = [doc for doc in docs if len(doc)]
    values, _ = read_words(docs, _ATTRIBUTES)
    if not values["DEP"].all():
        raise ValueError(
            f"{origin}: some words have no head. A DLM counts whole trees: give parsed files, or "
            "plain text and a --model with a parser."
        )
    firsts = np.cumsum([0, *map(len, docs)])
    starts = [first + np.array(sentence_starts(doc)) for first, doc in zip(firsts, docs)]
    offsets = np.concatenate([*starts, firsts[-1:]])
    return _parses(values, values["HEAD"].astype(np.int64), offsets, docs[0].vocab.strings)


def read_table(table: TokenTable) -> Parses:
    values = table.read(_ATTRIBUTES)
    size = len(values["HEAD"])
    offsets = np.append(np.flatnonzero(table.columns["SENT_START"] == 1), size)
    return _parses(
        values, values["HEAD"].astype(np.int64) - np.arange(size), offsets, table.strings
    )


def _parses(
    values: dict[str, np.ndarray], steps: np.ndarray, offsets: np.ndarray, strings: StringStore
) -> Parses:
    """`steps` lead from each word to its head."""
    positions = np.arange(len(steps)) - np.repeat(offsets[:-1], np.diff(offsets)) + 1
    heads = np.where(steps == 0, 0, positions + steps).astype(np.int32)
    tags = tag_attribute([name for name in values if values[name].any()])
    columns = Columns([tags], [tags], plain=True) if tags else Columns(plain=True)
    return Parses(Batch(columns.encode(values, strings), offsets), heads, tags)


def event_key(
    level: Level, head: str | None, children: Sequence[str], right: bool, plain: bool = True
) -> int:
    """The key for the last of `children`, which run from the head outward. Each text is a word or
    a tag, as the level's unit has it. A `head` of None is the root."""
    texts = list(children) if head is None else [head, *children]
    heads = [0] + [1 if right else len(texts)] * (len(texts) - 1)
    order = slice(None, None, 1 if right else -1)
    strings = StringStore()
    keys = np.array([strings.add(text) for text in texts[order]], dtype=np.uint64)
    words = Columns(["TAG"], ["TAG"], plain=plain).encode({"ORTH": keys, "TAG": keys}, strings)
    tree = np.array(heads[order], dtype=np.int32)
    return int(events.list_events(Batch(words, [0, len(texts)]), tree, [level])[order][-1, 0])
