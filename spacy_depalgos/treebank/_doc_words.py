"""Docs from any pipeline as a table of words, which is what CoNLL-U is written from."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from spacy.tokens import Doc, Span

from .._docs.conventions import ROOT, UNLABELLED
from .._docs.multiword import Multiword, find_multiwords
from .._docs.root_relations import read_root_relations
from .._docs.token_table import TokenTable
from ._cells import form_cell
from ._entities import iob_of_words

ATTRIBUTES = ["ORTH", "LEMMA", "POS", "TAG", "MORPH", "HEAD", "DEP", "SPACY", "ENT_IOB", "ENT_TYPE"]
ORTH, LEMMA, POS, TAG, MORPH, HEAD, DEP, SPACY, ENT_IOB, ENT_TYPE = range(len(ATTRIBUTES))


def attribute_table(docs: Sequence[Doc]) -> np.ndarray:
    """One row of ATTRIBUTES for each token of the Docs."""
    return np.concatenate([doc.to_array([*ATTRIBUTES]) for doc in docs])


class DocWords:
    """`starts` has each Doc's sentence starts. Whatever made the Docs, no head leaves its sentence
    and no sentence has two roots. Whitespace tokens are left out unless `keep_whitespace`.

    values: the ATTRIBUTES of each word, as its Doc has them
    table:  has a text for each Doc that has words, and `filled` those Docs' numbers
    """

    def __init__(
        self, docs: Sequence[Doc], starts: Sequence[Sequence[int]], *, keep_whitespace: bool
    ) -> None:
        self._docs, strings = docs, docs[0].vocab.strings
        self._offsets = [0, *accumulate(map(len, docs))]
        self._starts = [offset + i for offset, some in zip(self._offsets, starts) for i in some]
        tokens = attribute_table(docs)
        forms, spaced, is_blank, multiwords = self._true_forms(tokens)
        is_word = self._is_word = ~is_blank | keep_whitespace
        self.values, word_of_token = tokens[is_word], np.cumsum(is_word) - 1
        is_start = np.zeros(len(tokens), dtype=bool)
        is_start[self._starts] = True
        sentence_of_token = np.cumsum(is_start) - 1
        # Sentences of whitespace alone have no words, and so drop out here.
        self._kept, firsts, sentence = np.unique(
            sentence_of_token[is_word], return_index=True, return_inverse=True
        )
        owners = np.searchsorted(self._offsets, np.take(self._starts, self._kept), "right") - 1
        self.doc_of_sentence: list[int] = owners.tolist()
        self.filled, first_sentences = np.unique(owners, return_index=True)

        offsets = np.append(firsts[first_sentences], len(sentence))
        spaced = (spaced | np.append(~is_word[1:], False))[is_word].astype(np.uint64)
        table = self.table = TokenTable(strings, offsets, forms[is_word], spaced)
        table.columns["SENT_START"][firsts] = 1
        for column in (LEMMA, POS, TAG, MORPH, ENT_TYPE):
            table.write(ATTRIBUTES[column], self.values[:, column])
        table.write("ENT_IOB", iob_of_words(tokens[:, ENT_IOB], is_word))
        moved = (item._replace(start=int(word_of_token[item.start])) for item in multiwords)
        # Another pipeline's splitter may have cut a multiword token; its words then stand alone.
        table.multiwords = [
            item
            for item in moved
            if len(item.forms) > 1 and not np.ptp(sentence[item.start : item.end])
        ]
        self._write_trees(self._word_heads(tokens, sentence_of_token), sentence, word_of_token)

    def spans(self) -> list[Span]:
        """The Span of each sentence that has words."""
        limits = [*self._starts, self._offsets[-1]]
        return [
            self._docs[doc][limits[i] - self._offsets[doc] : limits[i + 1] - self._offsets[doc]]
            for i, doc in zip(self._kept.tolist(), self.doc_of_sentence)
        ]

    def _true_forms(
        self, tokens: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, list[Multiword]]:
        """For each token: its word's form, whether a space follows, and whether it is no word."""
        strings, forms = self._docs[0].vocab.strings, tokens[:, ORTH].copy()
        distinct, index = np.unique(forms, return_inverse=True)
        texts = (strings[key] for key in distinct.tolist())
        facts = [(not form_cell(text), text[:1].isspace(), text[-1:].isspace()) for text in texts]
        is_blank, opens, closes = np.array(facts, dtype=bool).reshape(-1, 3)[index].T
        # A merged token may hold the whitespace beside it, as the words of Portuguese "à" do.
        spaced = (tokens[:, SPACY] != 0) | (closes & ~is_blank)
        spaced[:-1] |= (opens & ~is_blank)[1:]
        multiwords = [
            item._replace(start=offset + item.start)
            for doc, offset in zip(self._docs, self._offsets)
            for item in find_multiwords(doc)
        ]
        for item in multiwords:
            forms[item.start : item.end] = list(map(strings.add, item.forms))
            is_blank[item.start : item.end] = False
            spaced[item.end - 1] |= len(item.text) < len(item.forms)
        return forms, spaced, is_blank, multiwords

    def _word_heads(self, tokens: np.ndarray, sentence: np.ndarray) -> np.ndarray:
        """Each word's head as an index among the words; its own, if it has none in its sentence."""
        own, is_word = np.arange(len(tokens)), self._is_word
        heads = own + tokens[:, HEAD].astype(np.int64)
        if not is_word.all():
            # spaCy's own parser lets whitespace head words: climb past it, doubling the stride.
            for _ in range(len(tokens).bit_length()):
                heads = np.where(is_word[heads], heads, heads[heads])
        heads = np.where(is_word[heads] & (sentence[heads] == sentence), heads, own)
        return (np.cumsum(is_word) - 1)[heads[is_word]]

    def _write_trees(
        self, heads: np.ndarray, sentence: np.ndarray, word_of_token: np.ndarray
    ) -> None:
        """Hang each sentence's further roots under its first."""
        table, labels = self.table, self.values[:, DEP]
        roots = np.flatnonzero((heads == np.arange(len(heads))) & (labels != 0))
        _, first, inverse = np.unique(sentence[roots], return_index=True, return_inverse=True)
        heads[roots] = roots[first][inverse]
        root, other = (np.uint64(table.strings.add(label)) for label in (ROOT, UNLABELLED))
        table.write("HEAD", heads)
        table.write("DEP", np.where(labels == root, other, labels))
        named = (
            (int(word_of_token[offset + token]), relation)
            for doc, offset in zip(self._docs, self._offsets)
            for token, relation in read_root_relations(doc)
            if self._is_word[offset + token]
        )
        table.root_relations = [
            pair for pair in named if heads[pair[0]] == pair[0] and labels[pair[0]]
        ]
