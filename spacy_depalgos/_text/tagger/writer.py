"""Writes the tagger's classes to Docs, as TAG, POS and MORPH."""

from collections.abc import Sequence
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from spacy.attrs import IDS, MORPH
from spacy.morphology import Morphology
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis
from spacy.vocab import Vocab

from ..._docs.layout import read_attributes
from ..._docs.token_table import TokenTable
from .inventory import ATTRIBUTES, Tag

_WHITESPACE_TAG = ("_SP", "SPACE", Morphology.EMPTY_MORPH)


class TagWriter:
    """Class i is `tags[i]`, and -1 is whitespace. Attributes that no tag has are left alone."""

    def __init__(self, vocab: Vocab, tags: Sequence[Tag]) -> None:
        self._vocab, self._tags = vocab, tags
        used = [column for column in range(3) if any(tag[column] for tag in tags)]
        self._names = [ATTRIBUTES[column] for column in used]
        # A word that the data left without a value gets one, so that it counts as tagged.
        rows = [
            (
                vocab.strings.add(xpos or pos),
                POS_IDS[pos or "X"],
                vocab.morphology.add(morph or Morphology.EMPTY_MORPH),
            )
            for xpos, pos, morph in (*tags, _WHITESPACE_TAG)
        ]
        self.strings = [vocab.strings[key] for row in rows for key in row]
        self._keys = np.array(rows, dtype=np.uint64)[:, used]
        self._used, self._numbers = used, {tuple(tag): index for index, tag in enumerate(tags)}
        # The classes that it wrote to each Doc or table, with -1 where a given tag was kept.
        self._written: WeakKeyDictionary[Any, np.ndarray] = WeakKeyDictionary()
        self._analyses = [MorphAnalysis.from_id(vocab, morph) for _, _, morph in rows]

    def __reduce__(self) -> tuple:
        return TagWriter, (self._vocab, self._tags)

    def write_all(
        self, docs: Sequence[Any], bounds: list[int], classes: np.ndarray, overwrite: bool
    ) -> None:
        """`classes` is for the tokens of all the Docs, and `bounds` has where each Doc starts."""
        values, analyses = self._keys.take(classes, axis=0), None
        names = [IDS[name] for name in self._names]
        if not overwrite:
            given = np.stack(list(read_attributes(docs, self._names).values()), axis=1)
            values = np.where(given != 0, given, values)
            classes = np.where(given.any(axis=1), -1, classes)
        elif names[-1] == MORPH and all(doc.vocab is self._vocab for doc in docs):
            # Twice as fast as `from_array`, which looks each token's features up by their text.
            analyses = map(self._analyses.__getitem__, classes.tolist())
            names, values = names[:-1], values[:, :-1]
        for doc, start, end in zip(docs, bounds, bounds[1:]):
            doc.from_array(names, values[start:end])
            self._written[doc] = classes[start:end]
        if analyses is not None:
            for token, analysis in zip(chain.from_iterable(docs), analyses):
                token.morph = analysis

    def fill(self, table: TokenTable, classes: np.ndarray, overwrite: bool) -> None:
        given = np.zeros(len(classes), dtype=bool)
        for name, keys in self.columns(classes).items():
            if not overwrite and name in table.columns:
                given |= table.columns[name] != 0
            table.write(name, keys, overwrite)
        self._written[table] = np.where(given, -1, classes)

    def columns(self, classes: np.ndarray) -> dict[str, np.ndarray]:
        return {name: keys[classes] for name, keys in zip(self._names, self._keys.T)}

    def find(self, tag: Tag) -> int | None:
        return self._numbers.get(tag)

    def keys_over(self, keys: Sequence[int], index: int) -> list[int]:
        """A token's TAG, POS and MORPH, once the class is written over them."""
        written = dict(zip(self._used, self._keys[index].tolist()))
        return [written.get(column, key) for column, key in enumerate(keys)]

    def guessed(self, owner: Doc | TokenTable, token: int, keys: list[int]) -> bool:
        """Whether the token's TAG, POS and MORPH are still those that it chose for it."""
        classes = self._written.get(owner)
        if classes is None or isinstance(owner, Doc) and len(owner) != len(classes):
            return False
        return classes[token] >= 0 and self.keys_over(keys, classes[token]) == keys

    def spell(self, keys: Sequence[int], others: Any) -> Tag:
        """The strings of some keys, from its own store or else from `others`."""
        strings: Any = self._vocab.strings
        return tuple((strings if key in strings else others)[key] if key else "" for key in keys)
