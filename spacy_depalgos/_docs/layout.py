"""Docs as flat arrays: their tokens, the words that models see, sentences and pieces."""

import warnings
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, Span, Token

from .attributes import offsets_of, read_words, strings_of
from .boundaries import keep_boundaries
from .conventions import GUESSED_START_NOTE
from .notes import read_notes
from .token_arrays import all_decided, find_bounds, join_trees
from .token_table import TokenTable

Text = Doc | Span
Texts = Sequence[Text] | TokenTable
_PROVIDERS = {
    "TAG": "a trained depalgos_tagger or tagger",
    "POS": "a trained depalgos_tagger or morphologizer",
    "MORPH": "a trained depalgos_tagger or morphologizer",
    "LEMMA": "a lemmatizer or trainable_lemmatizer",
}
_SENTENCIZER = Sentencizer(punct_chars=None)


class Layout:
    """Tokens are numbered through all the texts. Words are the tokens that are not whitespace.

    A decoder's "sentence" is a piece: the words of a sentence, or of a part of a very long one.

    tokens:           attribute values for each token
    inner_words:      the tokens that go on with a multiword token
    text_offsets:     the first token of each text, and the end
    sentence_offsets: the first token of each sentence, and the end
    words:            the token index of each word
    offsets:          the first word of each piece, and the end
    """

    def __init__(
        self,
        texts: Texts,
        attributes: Sequence[str] = (),
        *,
        max_length: int | None = None,
        starts: np.ndarray | bool = True,
    ) -> None:
        """`starts` overrides the Docs' boundaries with a bool for each token, or if it is False
        leaves each text whole. A Span is a sentence."""
        self.texts, self.strings = texts, strings_of(texts)
        names = ("ORTH", "IS_SPACE", "SENT_START", *attributes)
        self.tokens, self.inner_words = read_words(texts, names)
        self.text_offsets = offsets_of(texts)
        self.n_tokens = len(self.tokens["ORTH"])
        if isinstance(starts, bool):
            opens = self._find_starts() if starts else None
        else:
            opens = starts.astype(np.uint64)
        bounds = find_bounds(opens, self.tokens["IS_SPACE"], self.text_offsets)
        self.sentence_offsets, self.words, self.offsets, longest = bounds
        self.has_spaces = len(self.words) < self.n_tokens
        self.has_pieces = False
        self.scores: dict[Any, Any] = {}  # what each neural scorer has made of it
        if max_length and longest > max_length:
            self._cut_pieces(max_length)

    @property
    def lengths(self) -> np.ndarray:
        """The number of words in each piece."""
        return self.offsets[1:] - self.offsets[:-1]

    def text_ranges(self) -> Iterator[tuple[Text, int, int]]:
        """Each text that has tokens, with its first token and its end."""
        bounds = self.text_offsets.tolist()
        return (item for item in zip(self.texts, bounds, bounds[1:]) if item[1] < item[2])

    def require(self, attributes: Sequence[str], component: str, training: bool) -> None:
        """Raise if a text that has words has no value at all for one of the attributes."""
        for name in attributes:
            values = self.word_column(name)
            if np.count_nonzero(values) == len(values):
                continue
            starts = self._word_offsets(self.text_offsets)[:-1]
            present = np.logical_or.reduceat(values != 0, starts)
            # Gold data may leave MORPH unset on words without features.
            if present.all() or (name == "MORPH" and training and present.any()):
                continue
            advice = " and list it in `training.annotating_components`" if training else ""
            raise ValueError(
                f"The parser '{component}' reads {name}, which this Doc lacks. Add "
                f"{_PROVIDERS[name]} to the pipeline before it{advice}."
            )

    def word_column(self, name: str) -> np.ndarray:
        return self.tokens[name][self.words] if self.has_spaces else self.tokens[name]

    def word_values(self) -> dict[str, np.ndarray]:
        if not self.has_spaces:
            return self.tokens
        return {name: values[self.words] for name, values in self.tokens.items()}

    @property
    def forms(self) -> list[str]:
        return [self.strings[key] for key in self.word_column("ORTH").tolist()]

    @cached_property
    def word_tokens(self) -> list[Token]:
        tokens = [token for text in self.texts for token in text]
        return [tokens[index] for index in self.words.tolist()]

    @cached_property
    def piece_of_word(self) -> np.ndarray:
        return np.arange(len(self.offsets) - 1).repeat(self.lengths)

    @cached_property
    def sentence_of_token(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.sentence_offsets) - 1), np.diff(self.sentence_offsets))

    @cached_property
    def word_of_token(self) -> np.ndarray:
        """-1 for whitespace."""
        index = np.full(self.n_tokens, -1)
        index[self.words] = np.arange(len(self.words))
        return index

    def _word_offsets(self, token_offsets: np.ndarray) -> np.ndarray:
        """The same bounds counted in words, without the stretches that have none."""
        offsets = np.searchsorted(self.words, token_offsets)
        return offsets[np.append(True, offsets[1:] != offsets[:-1])]

    def _find_starts(self) -> np.ndarray:
        """uint64, with 1 for each token that opens a sentence."""
        preset = self.tokens["SENT_START"]
        undecided = not all_decided(preset)
        if not undecided and Span not in map(type, self.texts):
            return preset
        starts = preset == 1
        for text, first, end in self.text_ranges():
            inner = slice(first + 1, end)
            if isinstance(text, Span):
                starts[inner] = False
            elif undecided and (guesses := read_notes(text, GUESSED_START_NOTE)):
                guessed = np.isin(text.to_array("IDX"), [character for character, _ in guesses])
                starts[inner] |= guessed[1:] & (preset[inner] == 0)
            elif undecided and not starts[inner].any() and not preset[inner].all():
                starts[inner] = _starts_by_punctuation(text)[1:] & (preset[inner] == 0)
        return starts.astype(np.uint64)

    def _cut_pieces(self, max_length: int) -> None:
        warnings.warn(
            f"Sentences of more than {max_length} words are parsed in pieces, which are then "
            "joined. Set sentence boundaries first, or raise the parser's `max_length`.",
            stacklevel=1,
        )
        self.has_pieces = True
        cuts = []
        for piece in np.flatnonzero(self.lengths > max_length):
            first, end = self.offsets[piece : piece + 2]
            start, is_punctuation = first, self._find_punctuation(self.words[first:end])
            while end - start > max_length:
                # Cut after the last punctuation in the second half of the piece, if there is any.
                middle = start + max_length // 2
                marks = np.flatnonzero(is_punctuation[middle - first : start + max_length - first])
                start = middle + marks[-1] + 1 if len(marks) else start + max_length
                cuts.append(start)
        self.offsets = np.union1d(self.offsets, cuts).astype(np.int64)

    def _find_punctuation(self, tokens: np.ndarray) -> np.ndarray:
        """For some tokens of one text."""
        if isinstance(self.texts, TokenTable):
            return self.texts.is_punctuation(tokens)
        index = self.text_offsets.searchsorted(tokens[0], side="right") - 1
        text, first = self.texts[index], self.text_offsets[index]
        return np.array([text[token].is_punct for token in (tokens - first).tolist()])

    def token_heads(self, heads: np.ndarray) -> np.ndarray:
        """Turn a decoder's heads into a tree for each sentence, over all its tokens (int32)."""
        result = join_trees(heads, self.words, self.offsets, self.sentence_offsets)
        keep_boundaries(result, self.sentence_offsets)
        return result

    def piece_heads(self, token_heads: np.ndarray) -> np.ndarray:
        """The reverse of `token_heads`: 0 unless a word's head is another word of its piece."""
        heads, pieces = self.word_of_token[token_heads[self.words]], self.piece_of_word
        is_within = (heads >= 0) & (pieces[heads] == pieces) & (heads != np.arange(len(heads)))
        return np.where(is_within, heads - self.offsets[pieces] + 1, 0)


def _starts_by_punctuation(doc: Doc) -> np.ndarray:
    starts = np.array(_SENTENCIZER.predict([doc])[0], dtype=bool)
    # Whitespace stays with the sentence that it follows.
    is_word = read_words([doc], ("ORTH", "IS_SPACE"))[0]["IS_SPACE"] == 0
    words = np.append(np.flatnonzero(is_word), len(doc))
    moved = np.zeros(len(doc) + 1, dtype=bool)
    moved[words[np.searchsorted(words, np.flatnonzero(starts))]] = True
    moved[words[0]] = False
    return moved[:-1]
