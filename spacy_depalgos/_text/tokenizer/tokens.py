"""From the words that the tokenizer has cut to the tokens of a Doc."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._docs.contractions import note_contraction
from ..._docs.multiword import multiword_key
from ..line_wraps import Wrap
from .norms import Norms
from .protected import Segment
from .words import Words


class Tokens(NamedTuple):
    """Multiword tokens and norms are placed by the character at which they start."""

    words: list[str]
    spaces: list[bool]
    multiwords: dict[int, Sequence[str]]  # (text, *forms)
    norms: dict[int, str]  # of special cases

    @classmethod
    def of(cls, cut: Words, stretches: list[tuple[int, list[Segment]]]) -> "Tokens":
        norms = {
            start: norm
            for first, segments in stretches
            for start, (_, norm) in zip(_starts(first, [orth for orth, _ in segments]), segments)
            if norm
        }
        return cls(cut.words, cut.spaces, {at: entry for at, _, entry in cut.multiwords}, norms)

    def rewrapped(self, text: str, wraps: list[Wrap]) -> "Tokens":
        """These were cut from `text` without its wraps. A word keeps one that falls inside it."""
        if not wraps:
            return self
        removed = [0, *accumulate(end - start for start, end in wraps)]
        places = [start - before for (start, _), before in zip(wraps, removed)]

        def moved(start: int) -> int:
            return start + removed[bisect_right(places, start)]

        multiwords = {moved(start): entry for start, entry in self.multiwords.items()}
        tokens = Tokens([], [], multiwords, {moved(at): norm for at, norm in self.norms.items()})
        done = 0
        for word, space, at in zip(self.words, self.spaces, self._word_starts()):
            start, end = moved(at), at + len(word) + removed[bisect_left(places, at + len(word))]
            tokens._add_whitespace(text[done:start])
            tokens.words.append(text[start:end])
            tokens.spaces.append(space)
            if end - start > len(word):
                multiwords[start] = text[start:end], word
            done = end + space
        return tokens

    def as_doc(self, vocab: Vocab, usual_norms: Norms | None) -> Doc:
        contractions = self._take_back_spaces() if self.multiwords else {}
        doc = Doc(vocab, words=self.words, spaces=self.spaces)
        if usual_norms:
            usual_norms.set(doc, self.words)
        if not (self.multiwords or self.norms):
            return doc
        starts = self._word_starts()

        def token_at(start: int) -> int:
            """The Doc's length if no token starts there."""
            index = bisect_left(starts, start, 0, len(doc))
            return index if starts[index] == start else len(doc)

        for start, norm in self.norms.items():
            if (index := token_at(start)) < len(doc):
                doc[index].norm_ = norm
        for start, entry in self.multiwords.items():
            doc.user_data[multiword_key(start)] = entry
            forms = list(entry[1:])
            if start in contractions:
                note_contraction(doc, contractions[start])
                forms[-2:] = [" ".join(forms[-2:])]
            for index, form in enumerate(forms, token_at(start)):
                if index < len(doc) and form != self.words[index]:
                    doc[index].norm_ = form.lower()
        return doc

    def _word_starts(self) -> list[int]:
        return [0, *accumulate(map(int.__add__, map(len, self.words), self.spaces))]

    def _add_whitespace(self, gap: str) -> None:
        if gap.startswith(" "):
            self.spaces[-1], gap = True, gap[1:]
        if gap:
            self.words.append(gap)
            self.spaces.append(False)

    def _take_back_spaces(self) -> dict[int, int]:
        """A token with too few characters was given the whitespace after it as its last word.
        Undo that, and return for each the character at which the word before that one starts."""
        short = {
            at: entry for at, entry in self.multiwords.items() if len(entry[0]) < len(entry) - 1
        }
        if not short:
            return {}
        starts, found = self._word_starts(), {}
        for at in sorted(short, reverse=True):
            last = bisect_left(starts, at) + len(short[at]) - 2
            end = last + 1 + any(word.isspace() for word in self.words[last + 1 : last + 2])
            gap = "".join(self.words[n] + " " * self.spaces[n] for n in range(last, end))
            if len(gap) > 1 or gap == " ":  # A lone line break is a token anyway.
                rest = gap.removeprefix(" ")
                self.spaces[last - 1], found[at] = rest != gap, starts[last - 1]
                self.words[last:end] = [rest] if rest else []
                self.spaces[last:end] = [False] if rest else []
        return found


def _starts(first: int, words: list[str]) -> list[int]:
    return list(accumulate(map(len, words), initial=first))
