"""Tokens that hold two words and have no character to spare, such as Portuguese "à" for "a a".

A Doc has one token for both. Our components and writers work on an expansion of that Doc, in which
the whitespace after the token is the second word. A note keeps what the token cannot show.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from spacy.tokens import Doc, Span

from .attributes import write_attributes
from .conventions import ATTRIBUTES, BEGINS, INSIDE, UNLABELLED
from .notes import note_key, read_notes
from .root_relations import read_root_relations, write_root_relations
from .typography import composed

_NOTE = "depalgos_contraction"
_COLUMNS = [*ATTRIBUTES, "HEAD", "DEP", "SENT_START", "ENT_IOB", "ENT_TYPE", "ENT_KB_ID", "ENT_ID"]
_HEAD, _DEP, _SENT_START, _ENT_IOB = range(len(ATTRIBUTES), len(ATTRIBUTES) + 4)
# A Doc's expansion stays the same object, by which components know their earlier work on it.
_last_words: "WeakKeyDictionary[Doc, Any]" = WeakKeyDictionary()


def note_contraction(doc: Doc, character: int) -> None:
    doc.user_data[note_key(_NOTE, character)] = {}


def expanded(doc: Doc) -> Doc:
    """The Doc itself if it has no contraction. The two share their `user_data`."""
    return Expansion(doc).words if doc.user_data else doc


def with_expansions(
    annotate: Callable[[Iterable[Doc]], Iterable[Doc]], docs: Iterable[Doc]
) -> Iterator[Doc]:
    """`annotate` yields the Docs that it is given, but for those on which it has failed."""
    waiting: dict[int, Expansion] = {}

    def expand(doc: Doc) -> Doc:
        if not doc.user_data or (expansion := Expansion(doc)).words is doc:
            return doc
        waiting[id(expansion.words)] = expansion
        return expansion.words

    for doc in annotate(map(expand, docs)):
        yield waiting.pop(id(doc)).contract() if id(doc) in waiting else doc


class Expansion:
    """`words` is a Doc with the same text, and a token for each word."""

    def __init__(self, doc: Any) -> None:
        self._doc = self.words = doc
        if doc.user_data and (found := _find_contractions(doc)):
            tokens, self._notes = np.array(list(found)), list(found.values())
            self._seconds = tokens + 1 + np.arange(len(tokens))
            self._token_of_word = np.insert(np.arange(len(doc)), tokens + 1, tokens)
            self._word_of_token = self._token_of_word.searchsorted(np.arange(len(doc) + 1))
            self.words = self._bare_words()
            self._annotate_words()

    def span_of(self, span: Span) -> Span:
        if self.words is self._doc:
            return span
        start, end = self._word_of_token[[span.start, span.end]].tolist()
        return self.words[start:end]

    def contract(self) -> Doc:
        """Give the Doc what has been written to its words."""
        doc, words = self._doc, self.words
        if words is doc:
            return doc
        values, characters = words.to_array(_COLUMNS), words.to_array("IDX").astype(np.int64)
        heads = np.arange(len(words)) + values[:, _HEAD].astype(np.int64)
        token_heads, carriers = self.contract_arcs(heads, 0)
        own = values[self._word_of_token[:-1]]
        own[:, _HEAD], own[:, _DEP] = token_heads - np.arange(len(doc)), values[carriers, _DEP]
        strings = doc.vocab.strings
        for second in self._seconds.tolist():
            token, origin = self._token_of_word[second], characters[second - 1]
            is_carrier = bool(carriers[token] == second)
            other, children = second - is_carrier, np.flatnonzero(heads == second)
            doc.user_data[note_key(_NOTE, int(origin))] = {
                "tags": [strings[key] for key in values[second, :_HEAD].tolist()],
                "is_carrier": is_carrier,
                # Words are named by their distance in characters, which slicing does not change.
                "arc": [int(characters[heads[other]] - origin), strings[int(values[other, _DEP])]],
                "children": (characters[children] - origin).tolist(),
            }
            if values[second, _ENT_IOB] == BEGINS:
                own[token, _ENT_IOB:] = values[second, _ENT_IOB:]
        _write(doc, own)
        if roots := read_root_relations(doc):
            write_root_relations(doc, roots)
        doc.noun_chunks_iterator = words.noun_chunks_iterator
        return doc

    def contract_arcs(self, heads: np.ndarray, first: int) -> tuple[np.ndarray, np.ndarray]:
        """For the heads of whole sentences of words from `first` on: the head of each token, and
        which of those words' arcs it carries. That is the higher word's, so there is no cycle."""
        seconds = self._seconds[(first <= self._seconds) & (self._seconds < first + len(heads))]
        carriers, above = np.arange(len(heads)), heads - first
        for second in (seconds - first).tolist():
            word = second - 1
            while word != second and above[word] != word:
                word = above[word]
            carriers[second - 1] = second if word == second else second - 1
        carriers = np.delete(carriers, seconds - first)
        return self._token_of_word[heads[carriers]], carriers

    def _bare_words(self) -> Any:
        doc, strings = self._doc, self._doc.vocab.strings
        keys, spaces = doc.to_array(["ORTH", "SPACY"])[self._token_of_word].T.tolist()
        forms = [strings[key] for key in keys]
        for second in self._seconds.tolist():
            if spaces[second]:
                forms[second] = " "
            else:
                forms[second], forms[second + 1] = forms[second + 1][0], forms[second + 1][1:]
            spaces[second - 1] = spaces[second] = 0
        words: Any = _last_words.get(doc)
        keys = list(map(strings.add, forms))
        if words is None or words.to_array(["ORTH", "SPACY"]).T.tolist() != [keys, spaces]:
            words = _last_words[doc] = Doc(doc.vocab, forms, list(map(bool, spaces)))
        write_attributes(words, ["NORM"], doc.to_array("NORM")[self._token_of_word])
        words.user_data, words.noun_chunks_iterator = doc.user_data, doc.noun_chunks_iterator
        return words

    def _annotate_words(self) -> None:
        doc, add = self._doc, self._doc.vocab.strings.add
        values = doc.to_array(_COLUMNS)[self._token_of_word]
        heads = self._word_of_token[self._token_of_word + values[:, _HEAD].astype(np.int64)]
        characters = self.words.to_array("IDX").tolist()
        word_at = dict(zip(characters, range(len(characters))))
        for second, note in zip(self._seconds.tolist(), self._notes):
            first, origin = second - 1, characters[second - 1]
            *tags, features, lemma = note.get("tags", [""] * len(ATTRIBUTES))
            morph = doc.vocab.morphology.add(features) if features else 0
            values[second, :_HEAD] = np.array([*map(add, tags), morph, add(lemma)], np.uint64)
            values[second, _SENT_START] = np.int64(-1).astype(np.uint64)
            if values[second, _ENT_IOB] == BEGINS:
                values[second, _ENT_IOB] = INSIDE
            if not values[first, _DEP]:
                heads[second] = second
                continue
            carrier, other = (second, first) if note.get("is_carrier") else (first, second)
            distance, label = note.get("arc", (0, ""))
            heads[carrier] = carrier if heads[first] == first else heads[first]
            for child in (word_at.get(origin + at) for at in note.get("children", ())):
                if child is not None and child != first and heads[child] == first:
                    heads[child] = second
            heads[other], values[other, _DEP] = word_at.get(origin + distance, other), add(label)
            # Somebody may have changed the tree since.
            if not label or not _leads_to_root_of(heads, other, carrier):
                heads[other], values[other, _DEP] = carrier, add(label or UNLABELLED)
        values[:, _HEAD] = heads - np.arange(len(heads))
        _write(self.words, values)


def _find_contractions(doc: Any) -> dict[int, Any]:
    """The notes by token, but for tokens that have been merged or have lost their whitespace."""
    notes = dict(read_notes(doc, _NOTE))
    if not notes:
        return {}
    tokens = (doc[index] for index in np.flatnonzero(np.isin(doc.to_array("IDX"), list(notes))))
    return {token.i: notes[token.idx] for token in tokens if _can_expand(token)}


def _can_expand(token: Any) -> bool:
    following = token.doc[token.i + 1 : token.i + 2].text
    has_room = token.whitespace_ or (following.isspace() and len(following) > 1)
    return bool(has_room) and len(composed(token.text)) == 1


def _leads_to_root_of(heads: np.ndarray, word: int, other: int) -> bool:
    def root(at: int) -> int | None:
        for _ in heads:
            if heads[at] == at:
                return at
            at = heads[at]
        return None

    return root(word) is not None and root(word) == root(other) != word


def _write(doc: Doc, values: np.ndarray) -> None:
    write_attributes(doc, _COLUMNS[:_SENT_START], values[:, :_SENT_START])
    # Apart, since spaCy works boundaries out anew when it is given heads.
    write_attributes(doc, _COLUMNS[_SENT_START:], values[:, _SENT_START:])
