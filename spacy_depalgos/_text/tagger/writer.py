"""Writes the tagger's classes to Docs, as TAG, POS and MORPH."""

from collections.abc import Sequence

import numpy as np
from spacy.morphology import Morphology
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis
from spacy.vocab import Vocab

from ..._core.layout import read_attributes, write_attributes
from ..._core.token_table import TokenTable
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
        self._analyses = [MorphAnalysis.from_id(vocab, morph) for _, _, morph in rows]

    def __reduce__(self) -> tuple:
        return TagWriter, (self._vocab, self._tags)

    def write(self, doc: Doc, classes: np.ndarray, overwrite: bool) -> None:
        names, values = self._names, self._keys.take(classes, axis=0)
        if not overwrite:
            given = np.stack(list(read_attributes([doc], names).values()), axis=1)
            values = np.where(given != 0, given, values)
        elif names[-1] == "MORPH" and doc.vocab is self._vocab:
            # Twice as fast as `from_array`, which looks each token's features up by their text.
            analyses = self._analyses
            for token, index in zip(doc, classes.tolist()):
                token.morph = analyses[index]
            names, values = names[:-1], values[:, :-1]
        write_attributes(doc, names, values)

    def fill(self, table: TokenTable, classes: np.ndarray, overwrite: bool) -> None:
        for name, keys in zip(self._names, self._keys.T):
            table.write(name, keys[classes], overwrite)
