"""Writes the tagger's classes to Docs, as TAG, POS and MORPH."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from spacy.morphology import Morphology
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis
from spacy.vocab import Vocab

from ..._docs.attributes import read_attributes, write_morphs, write_to_all
from ..._docs.token_table import TokenTable
from .inventory import ATTRIBUTES, Tag

_WHITESPACE_TAG = ("_SP", "SPACE", Morphology.EMPTY_MORPH)
_VOCAB = attrgetter("vocab")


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
        self._keys_but_morph, self._columns = self._keys[:, :-1].copy(), self._keys.T.copy()
        self._used, self._numbers = used, {tuple(tag): index for index, tag in enumerate(tags)}
        # The classes that it wrote to each Doc or table, with -1 where a given tag was kept.
        self._written: WeakKeyDictionary[Any, np.ndarray] = WeakKeyDictionary()
        self._analyses = [MorphAnalysis.from_id(vocab, morph) for _, _, morph in rows]

    def __reduce__(self) -> tuple:
        return TagWriter, (self._vocab, self._tags)

    def write_all(self, docs: Sequence[Doc], classes: np.ndarray, overwrite: bool) -> None:
        """`classes` is for the tokens of all the Docs, end to end."""
        names, keys = self._names, self._keys
        if overwrite and names[-1] == "MORPH" and {*map(_VOCAB, docs)} <= {self._vocab}:
            write_morphs(docs, self._analyses, classes)
            names, keys = names[:-1], self._keys_but_morph
        values, end = keys.take(classes, axis=0), 0
        if not overwrite:
            given = np.stack(list(read_attributes(docs, names).values()), axis=1)
            values = np.where(given != 0, given, values)
            classes = np.where(given.any(axis=1), -1, classes)
        write_to_all(docs, names, values)
        for doc in docs:
            self._written[doc] = classes[end : (end := end + len(doc))]

    def fill(self, table: TokenTable, classes: np.ndarray, overwrite: bool) -> None:
        given = np.zeros(len(classes), dtype=bool)
        for name, keys in self.columns(classes).items():
            if not overwrite and name in table.columns:
                given |= table.columns[name] != 0
            table.write(name, keys, overwrite)
        self._written[table] = np.where(given, -1, classes)

    def columns(self, classes: np.ndarray) -> dict[str, np.ndarray]:
        return dict(zip(self._names, self._columns.take(classes, axis=1)))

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
