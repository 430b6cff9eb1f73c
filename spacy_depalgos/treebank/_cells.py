"""The annotation of a batch of Docs as CoNLL-U columns, read through arrays for speed."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

import numpy as np
from spacy.tokens import Doc, Span

from .._docs.conventions import BEGINS, INSIDE, ROOT, UNLABELLED
from .._docs.multiword import find_multiwords
from .._docs.root_relations import read_root_relations
from .._docs.typography import composed
from ._entities import entity_entry, iob_of_words
from .sentence import EMPTY

ATTRIBUTES: list[int | str] = ["ORTH", "LEMMA", "POS", "TAG", "MORPH", "HEAD", "DEP", "SPACY"]
ATTRIBUTES += ["ENT_IOB", "ENT_TYPE"]
ORTH, LEMMA, POS, TAG, MORPH, HEAD, DEP, SPACY, ENT_IOB, ENT_TYPE = range(len(ATTRIBUTES))
# CoNLL-U must not hold the replacement character, which a decoder leaves where it failed.
UNDECODED, UNDECODED_MARK = "\ufffd", "\u25a1"


def attribute_table(docs: Sequence[Doc]) -> np.ndarray:
    """One row of ATTRIBUTES for each token of the Docs."""
    return np.concatenate([doc.to_array(ATTRIBUTES) for doc in docs])


class Columns:
    """Object arrays of text with one cell for each word, and the sentences that divide them.

    `starts` has each Doc's sentence starts. Whatever made the Docs, no head leaves its sentence
    and no sentence has two roots. Whitespace tokens are left out unless `keep_whitespace`.
    """

    def __init__(
        self, docs: Sequence[Doc], starts: Sequence[Sequence[int]], *, keep_whitespace: bool
    ) -> None:
        self._docs = docs
        self._offsets = [0, *accumulate(map(len, docs))]
        self._starts = [offset + i for offset, some in zip(self._offsets, starts) for i in some]
        table = attribute_table(docs)
        forms = self._decode(table[:, ORTH], form_cell)
        # A merged token may hold the whitespace beside it, as the words of Portuguese "à" do.
        edges = self._decode(table[:, ORTH], _spaced_edges)
        table[:, SPACY] |= (edges == "end") | (edges == "both")
        table[:-1, SPACY] |= (edges[1:] == "start") | (edges[1:] == "both")
        multiwords = [
            (offset + start, text, words)
            for doc, offset in zip(docs, self._offsets)
            for start, text, words in find_multiwords(doc)
        ]
        for start, text, words in multiwords:
            forms[start : start + len(words)] = list(map(form_cell, words))
            table[start + len(words) - 1, SPACY] |= len(text) < len(words)
        self.is_word = np.full(len(table), True) if keep_whitespace else forms != ""
        self.table = table[self.is_word]

        self.form = forms[self.is_word]
        word_of_token = np.cumsum(self.is_word) - 1
        # For each multiword token: its first word, its end and its text.
        self.multiwords: list[tuple[int, int, str]] = [
            (first := int(word_of_token[start]), first + len(words), form_cell(text))
            for start, text, words in multiwords
        ]
        self.lemma = self._decode(self.table[:, LEMMA], lemma_cell)
        self.upos = self._decode(self.table[:, POS], upos_cell)
        self.xpos = self._decode(self.table[:, TAG], label_cell)
        self.feats = self._decode(self.table[:, MORPH], feats_cell)
        self.entity = self._entity_entries(iob_of_words(table[:, ENT_IOB], self.is_word))
        before_whitespace = np.append(~self.is_word[1:], False)
        self.space_after = ((table[:, SPACY] != 0) | before_whitespace)[self.is_word]

        is_start = np.zeros(len(table), dtype=bool)
        is_start[self._starts] = True
        sentence_of_token = np.cumsum(is_start) - 1
        # Sentences of whitespace alone have no words, and so drop out here.
        self._kept, first_words, sentence = np.unique(
            sentence_of_token[self.is_word], return_index=True, return_inverse=True
        )
        self.bounds: list[tuple[int, int]] = list(
            zip(first_words.tolist(), [*first_words[1:].tolist(), len(sentence)])
        )
        self.doc_of_sentence: list[int] = (
            np.searchsorted(self._offsets, np.take(self._starts, self._kept), "right") - 1
        ).tolist()
        numbers = np.arange(len(sentence)) - first_words[sentence] + 1
        numerals = np.array([str(n) for n in range(numbers.max(initial=0) + 1)], dtype=object)
        self.id = numerals[numbers]

        self.deprel = self._decode(self.table[:, DEP], label_cell)
        heads = self._word_heads(table, sentence_of_token)
        has_head = self.table[:, DEP] != 0
        is_root = self._join_roots(heads, has_head, sentence)
        self.head = np.where(has_head, numerals[np.where(is_root, 0, numbers[heads])], EMPTY)
        self._name_roots(is_root)

    def spans(self) -> list[Span]:
        """The Span of each sentence in `bounds`."""
        limits = [*self._starts, self._offsets[-1]]
        return [
            self._docs[doc][limits[i] - self._offsets[doc] : limits[i + 1] - self._offsets[doc]]
            for i, doc in zip(self._kept.tolist(), self.doc_of_sentence)
        ]

    def _decode(self, keys: np.ndarray, to_cell: Callable[[str], str]) -> np.ndarray:
        strings = self._docs[0].vocab.strings
        distinct, inverse = np.unique(keys, return_inverse=True)
        cells = [to_cell(strings[key]) for key in distinct.tolist()]
        return np.array(cells, dtype=object)[inverse]

    def _entity_entries(self, iob: np.ndarray) -> np.ndarray:
        entries = np.full(len(iob), "", dtype=object)
        for value in (BEGINS, INSIDE):
            labels = self.table[iob == value, ENT_TYPE]
            entries[iob == value] = self._decode(labels, partial(entity_entry, value))
        return entries

    def _word_heads(self, table: np.ndarray, sentence: np.ndarray) -> np.ndarray:
        """Each word's head as an index among the words; its own, if it has none in its sentence."""
        tokens = np.arange(len(table))
        heads = tokens + table[:, HEAD].astype(np.int64)
        if not self.is_word.all():
            # spaCy's own parser lets whitespace head words: climb past it, doubling the stride.
            for _ in range(len(table).bit_length()):
                heads = np.where(self.is_word[heads], heads, heads[heads])
        heads = np.where(self.is_word[heads] & (sentence[heads] == sentence), heads, tokens)
        return (np.cumsum(self.is_word) - 1)[heads[self.is_word]]

    def _join_roots(
        self, heads: np.ndarray, has_head: np.ndarray, sentence: np.ndarray
    ) -> np.ndarray:
        """Hang each sentence's further roots under its first, and mark the roots that remain."""
        words = np.arange(len(heads))
        roots = np.flatnonzero((heads == words) & has_head)
        _, first, inverse = np.unique(sentence[roots], return_index=True, return_inverse=True)
        heads[roots] = roots[first][inverse]
        return (heads == words) & has_head

    def _name_roots(self, is_root: np.ndarray) -> None:
        self.deprel[self.deprel == ROOT] = UNLABELLED
        self.deprel[is_root] = "root"
        word_of_token = np.cumsum(self.is_word) - 1
        for doc, offset in zip(self._docs, self._offsets):
            for token, relation in read_root_relations(doc):
                if self.is_word[offset + token]:
                    word = word_of_token[offset + token]
                    if is_root[word]:
                        self.deprel[word] = label_cell(relation)


def _spaced_edges(text: str) -> str:
    edges = text[:1].isspace() + 2 * text[-1:].isspace()
    return "" if text.isspace() else ("", "start", "end", "both")[edges]


def form_cell(text: str) -> str:
    if text.isascii() and text.isalnum():
        return text
    words = text.replace("\0", " ").replace(UNDECODED, UNDECODED_MARK).split()
    return composed(" ".join(words))


def lemma_cell(text: str) -> str:
    return form_cell(text) or EMPTY


def label_cell(text: str) -> str:
    return "_".join(text.split()) or EMPTY


def upos_cell(tag: str) -> str:
    return "X" if tag in ("SPACE", "EOL") else tag or EMPTY


def feats_cell(morph: str) -> str:
    # spaCy sorts with regard to case, and CoNLL-U without: Number comes before NumType.
    features = []
    for feature in label_cell(morph).split("|"):
        name, equals, values = feature.partition("=")
        features.append(name + equals + ",".join(sorted(values.split(","), key=str.lower)))
    return "|".join(sorted(features, key=str.lower))
