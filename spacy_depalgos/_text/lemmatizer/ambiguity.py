"""The forms whose lemma depends on their neighbours, such as "'s", which is "be" or "have"."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..._linear.columns import Columns
from .finder import Rivals
from .gold import NAME, Gold
from .keys import text_key
from .lexicon import Lexicon
from .model import build_context_model
from .tokens import Doubt, Neighbours

_MIN_COUNT, _MIN_SHARE = 3, 0.02
_MAX_BORROWED = 2000
# Training hides a word's own tag at times, so that the model stands a tagger's error.
_HIDDEN_TAGS = 0.3
# A cue must have spared this many words an inflection, and all but this share of those expected.
_MIN_EXPECTED, _MAX_INFLECTED = 30, 0.02


class Ambiguity(Rivals):
    """rivals: (form in lower case, POS key, lemmas) for each form that has several with one POS
    cues:   the keys of the tags, a word's own or the one before it, with which a word is not
            inflected. After "will", "fell" is the verb "fell", whatever its tag.
    """

    def __init__(
        self, rivals: Iterable[Sequence[Any]] = (), cues: Iterable[int] = (), weights: bytes = b""
    ) -> None:
        self._rivals = {(form, pos): tuple(lemmas) for form, pos, lemmas in rivals}
        self._keys = {
            (form, pos): tuple(text_key(" ".join([lemma, *lemmas]), pos) for lemma in lemmas)
            for (form, pos), lemmas in self._rivals.items()
        }
        self._cues, self._model = frozenset(cues), build_context_model()
        self._model.allocate({"context": 1}, Columns())
        if weights:
            self._model.from_bytes(weights)
            self._model.bind(Columns())

    @classmethod
    def count(cls, gold: Gold) -> "Ambiguity":
        lemmas: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
        for (entry, lemma), count in gold.seen.items():
            if entry.pos and entry.pos != NAME and lemma.islower():
                lemmas[entry.form.lower(), entry.pos][lemma] += count
        rivals = []
        for (form, pos), counts in lemmas.items():
            least = max(_MIN_COUNT, _MIN_SHARE * counts.total())
            if len(common := sorted(lemma for lemma, n in counts.items() if n >= least)) > 1:
                rivals.append((form, pos, common))
        return cls(rivals, _find_cues(gold))

    def settle(self, neighbours: Neighbours, doubts: list) -> list[tuple[int, str]]:
        return neighbours.settle(self._model.open(), self._cues, doubts)

    def learn(self, gold: Gold, lexicon: Lexicon, dropout: float) -> None:
        """The rivals' other forms teach too: "has been" shows what "'s been" is."""
        if not self._rivals:
            return
        items, order = list(gold.seen), np.argsort(gold.items, kind="stable")
        bounds = np.searchsorted(gold.items[order], np.arange(len(items) + 1))
        lessons: list[tuple[int, Doubt, str]] = []
        tokens_of: dict[tuple[str, int], list[int]] = defaultdict(list)
        wanted = {(lemma, pos) for (_, pos), lemmas in self._rivals.items() for lemma in lemmas}
        for index, (entry, lemma) in enumerate(items):
            if (lemma, entry.pos) not in wanted:
                continue
            tokens = order[bounds[index] : bounds[index + 1]].tolist()
            if lemma not in self._rivals.get((entry.form.lower(), entry.pos), ()):
                tokens_of[lemma, entry.pos] += tokens
            elif doubt := self.doubt(lexicon, *entry[:2], lexicon.look_up(*entry) or lemma):
                lessons += [(token, doubt, lemma) for token in _some(tokens)]
        groups = {(lemmas, self._keys[key], key[1]) for key, lemmas in self._rivals.items()}
        for lemmas, keys, pos in sorted(groups):
            hidden = Doubt(lemmas[0], None, lemmas, keys, 0)
            for lemma in lemmas:
                lessons += [(token, hidden, lemma) for token in _some(tokens_of[lemma, pos])]
        neighbours = Neighbours(gold.rows, gold.lemmas)
        shows_tag = (np.random.random(len(lessons)) > _HIDDEN_TAGS).tolist()
        with self._model.learning(dropout=dropout) as tables:
            for index in np.random.permutation(len(lessons)).tolist():
                token, doubt, lemma = lessons[index]
                neighbours.learn(tables, token, doubt, lemma, shows_tag[index])

    def __reduce__(self) -> tuple:
        return Ambiguity, tuple(self.to_dict().values())

    def to_dict(self) -> dict[str, Any]:
        return {
            "rivals": [(*key, lemmas) for key, lemmas in self._rivals.items()],
            "cues": sorted(self._cues),
            "weights": self._model.to_bytes() if self._rivals else b"",
        }


def _some(tokens: list[int]) -> list[int]:
    if len(tokens) <= _MAX_BORROWED:
        return tokens
    return np.random.choice(tokens, _MAX_BORROWED, replace=False).tolist()


def _find_cues(gold: Gold) -> list[int]:
    items = gold.items[gold.items >= 0]
    inflected = np.array([e.form.lower() != lemma.lower() for e, lemma in gold.seen], bool)[items]
    parts = np.unique([entry.pos for entry, _ in gold.seen], return_inverse=True)[1][items]
    shares = np.bincount(parts, inflected) / np.bincount(parts)
    cues = Neighbours(gold.rows, gold.lemmas).cues()[gold.items >= 0]
    found = []
    for column in cues.T:
        keys, index = np.unique(column, return_inverse=True)
        expected, actual = np.bincount(index, shares[parts]), np.bincount(index, inflected)
        found += keys[(expected >= _MIN_EXPECTED) & (actual <= _MAX_INFLECTED * expected)].tolist()
    return found
