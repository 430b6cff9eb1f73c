"""The generative model of Lin (2008): counts of links between tags, and the costs they give."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._docs.arrays import Batch
from ..._linear.columns import FIXED

_TAG, _WORD = FIXED.index("tag"), FIXED.index("word")
_N_VALENCES = 4
_MAX_TAGS = 2000
# How many of the first columns of each table are tags.
_TAG_COLUMNS = {"links": 3, "valences": 1, "words": 1}


class Costs(NamedTuple):
    """One sentence, as `decoder.Search` takes it."""

    links: np.ndarray
    contexts: np.ndarray
    valences: np.ndarray
    floors: np.ndarray


class LinkTerms(NamedTuple):
    """What the cost of a tree includes, besides link bigrams and words."""

    trigram: bool
    direction: bool
    valence: bool
    root_penalty: float
    unseen_link_penalty: float


def _back_off(counts: np.ndarray, general: np.ndarray) -> np.ndarray:
    """Witten-Bell smoothing along the last axis: the more outcomes a history has been seen with,
    the more it leans on the `general` distribution."""
    variety = np.maximum((counts > 0).sum(axis=-1, keepdims=True), 1)
    return (counts + variety * general) / (counts.sum(axis=-1, keepdims=True) + variety)


def _tally(
    shape: tuple[int, ...], *indices: np.ndarray, counts: ArrayLike | None = None
) -> np.ndarray:
    cells = np.ravel_multi_index(indices, shape)
    return np.bincount(cells, counts, minlength=int(np.prod(shape))).reshape(shape)


def _look_up(
    keys: np.ndarray, values: np.ndarray, wanted: np.ndarray, default: ArrayLike
) -> np.ndarray:
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[places] == wanted, values[places], default)


class LinkModel:
    """Tags are numbered: 0 is the root, 1 an unseen tag, and the others follow `tags`.

    links     rows of (grandparent, head, child, whether the child is on the right, count)
    valences  rows of (tag, number of children, count)
    words     rows of (tag, word, count)
    """

    def __init__(
        self, tags: np.ndarray, links: np.ndarray, valences: np.ndarray, words: np.ndarray
    ) -> None:
        self._counts = {"tags": tags, "links": links, "valences": valences, "words": words}
        if not 0 < len(tags) <= _MAX_TAGS:
            raise ValueError(f"The generative model takes 1 to {_MAX_TAGS} tags, not {len(tags)}.")
        if any((rows[:, -1] < 1).any() for rows in (links, valences, words)):
            raise ValueError("The generative model has a count below 1.")
        self._tags, self._size = tags, len(tags) + 2
        self._estimate_links(*links.T)
        by_tag = _tally((self._size, _N_VALENCES), *valences.T[:2], counts=valences[:, 2])
        overall = _back_off(by_tag.sum(axis=0), np.array(1 / _N_VALENCES))
        self._valence_costs = -np.log(_back_off(by_tag, overall))
        self._estimate_words(*words.T)

    @classmethod
    def count(cls, batch: Batch, heads: np.ndarray) -> "LinkModel":
        tags, own = np.unique(batch.words[:, _TAG], return_inverse=True)
        # One more entry, at -1, stands for the root.
        firsts = np.repeat(batch.offsets[:-1], batch.lengths)
        parents = np.append(np.where(heads == 0, -1, firsts + heads - 1), -1)
        own = np.append(own + 2, 0)
        is_right = parents < np.arange(len(parents))
        children = np.bincount(parents[parents >= 0], minlength=len(parents))
        events = (
            (own[parents[parents]], own[parents], own, is_right),
            (own, children.clip(max=_N_VALENCES - 1)),
            (own, np.append(batch.words[:, _WORD], 0)),
        )
        distinct = (
            np.unique(np.stack(columns, axis=1)[:-1].astype(np.int64), axis=0, return_counts=True)
            for columns in events
        )
        return cls(tags, *map(np.column_stack, distinct))

    def plus(self, other: "LinkModel") -> "LinkModel":
        """The model that counting both models' trees together would give."""
        tags = np.union1d(self._tags, other._tags)
        merged = {}
        for name, n_tag_columns in _TAG_COLUMNS.items():
            parts = []
            for model in (self, other):
                numbers = np.append([0, 1], np.searchsorted(tags, model._tags) + 2)
                rows = model._counts[name].copy()
                rows[:, :n_tag_columns] = numbers[rows[:, :n_tag_columns]]
                parts.append(rows)
            rows = np.concatenate(parts)
            events, index = np.unique(rows[:, :-1], axis=0, return_inverse=True)
            counts = np.bincount(index.ravel(), rows[:, -1]).astype(np.int64)
            merged[name] = np.column_stack([events, counts])
        return LinkModel(tags, **merged)

    def to_dict(self) -> dict[str, np.ndarray]:
        return self._counts

    def _estimate_links(self, *columns: np.ndarray) -> None:
        grandparent, head, child, is_right, counts = columns
        size = self._size
        sides = _tally((size, size, 2), head, child, is_right, counts=counts)
        pairs = sides.sum(axis=2)
        self._seen = pairs > 0
        self._bigrams = _back_off(pairs, _back_off(pairs.sum(axis=0), np.array(1 / size)))
        by_child = _back_off(sides[1:].sum(axis=0), np.array(0.5))
        self._direction_costs = -np.log(_back_off(sides, by_child))
        self._direction_costs[0] = 0
        keys = np.ravel_multi_index((grandparent, head, child), (size,) * 3)
        self._triples, triple = np.unique(keys, return_inverse=True)
        history, child = np.divmod(self._triples, size)
        triple_counts = np.bincount(triple, counts)
        variety = np.maximum(_tally((size * size,), history), 1)
        totals = _tally((size * size,), history, counts=triple_counts) + variety
        self._triple_shares = triple_counts / totals[history]
        self._bigram_weights = (variety / totals).reshape(size, size)
        trigrams = self._trigrams(history // size, history % size, child)
        self._best_trigrams = self._bigrams.copy()
        np.maximum.at(self._best_trigrams, (history % size, child), trigrams)

    def _trigrams(self, grandparent: np.ndarray, head: np.ndarray, child: np.ndarray) -> np.ndarray:
        keys = (grandparent * self._size + head) * self._size + child
        seen = _look_up(self._triples, self._triple_shares, keys, 0)
        return seen + self._bigram_weights[grandparent, head] * self._bigrams[head, child]

    def _estimate_words(self, tag: np.ndarray, word: np.ndarray, counts: np.ndarray) -> None:
        variety = np.maximum(_tally((self._size,), tag), 1)
        totals = _tally((self._size,), tag, counts=counts) + variety
        self._unseen_word_shares = variety / totals / (len(np.unique(word)) + 1)
        self._word_keys, self._word_shares = tag << 32 | word, counts / totals[tag]

    def costs(self, batch: Batch, terms: LinkTerms) -> Iterator[Costs]:
        """The negative log-probabilities of each sentence's links and valences."""
        all_tags = _look_up(self._tags, np.arange(2, self._size), batch.words[:, _TAG], 1)
        keys = all_tags << 32 | batch.words[:, _WORD]
        seen = _look_up(self._word_keys, self._word_shares, keys, 0)
        word_costs = -np.log(seen + self._unseen_word_shares[all_tags])
        # [head, child, side]: all that a link costs but its n-gram and its word.
        extras = self._direction_costs * terms.direction
        extras += terms.unseen_link_penalty * ~self._seen[:, :, None]
        extras[0] += terms.root_penalty
        likeliest = self._best_trigrams if terms.trigram else self._bigrams
        floors = (extras.min(axis=2) - np.log(likeliest)).min(axis=0)
        for start, end in zip(batch.offsets[:-1], batch.offsets[1:]):
            tags, words = np.append(0, all_tags[start:end]), np.append(0, word_costs[start:end])
            heads, contexts = tags[:, None], np.zeros(len(tags), dtype=np.int32)
            if terms.trigram:
                distinct, contexts[:] = np.unique(tags, return_inverse=True)
                by_tags = self._trigrams(distinct[:, None, None], distinct[:, None], distinct)
                probabilities = by_tags[:, contexts[:, None], contexts]
            else:
                probabilities = self._bigrams[None, heads, tags]
            is_right = 1 - np.tri(len(tags), dtype=np.intp)
            links = extras[heads, tags, is_right] + words - np.log(probabilities)
            valences = self._valence_costs[tags] if terms.valence else np.zeros((len(tags), 1))
            yield Costs(np.ascontiguousarray(links), contexts, valences, floors[tags] + words)
