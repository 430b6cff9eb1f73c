"""A sentence as a pretrained encoder's subwords, and which of them make each word."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

# Of a word with many subwords, such as a URL, only the two ends say anything about its syntax.
FIRST_SUBWORDS, LAST_SUBWORDS = 4, 2


class Subwords(NamedTuple):
    """Word i has the subwords `ids[starts[i]:ends[i]]`, at least one. Neighbours may share one."""

    words: Sequence[str]
    ids: list[int]
    starts: list[int]
    ends: list[int]

    @classmethod
    def join(cls, words: Sequence[str], subwords: Sequence[list[int]]) -> "Subwords":
        bounds = [0, *accumulate(map(len, subwords))]
        return cls(
            words, [subword for word in subwords for subword in word], bounds[:-1], bounds[1:]
        )

    def cut(self, most: int) -> Iterator["Subwords"]:
        """Parts of like size, with at most so many subwords."""
        count = -(-len(self.ids) // (most - FIRST_SUBWORDS - LAST_SUBWORDS))
        if count == 1:
            yield self
            return
        cuts = np.searchsorted(self.ends, np.linspace(0, len(self.ids), count + 1), side="right")
        for first, end in pairwise(cuts.tolist()):
            offset = self.starts[first]
            yield Subwords(
                self.words[first:end],
                self.ids[offset : self.ends[end - 1]],
                *([at - offset for at in bounds[first:end]] for bounds in (self.starts, self.ends)),
            )

    def sharing(self) -> list[int]:
        """The words that share a subword with a neighbour."""
        seams = [at for at in range(1, len(self.words)) if self.starts[at] < self.ends[at - 1]]
        return sorted({word for at in seams for word in (at - 1, at)})


def split_text(
    tokenizer: Any, words: Sequence[str], special: Collection[int], unknown: int
) -> Subwords:
    """The subwords that the words have as running text, which is what the encoder was trained on.
    Each word begins with a space if the text has one before it."""
    text, bounds = "".join(words), list(accumulate(map(len, words)))
    found: list[int] = []
    places: list[list[int]] = [[] for _ in words]
    for subword, start, end in _ordinary_subwords(tokenizer, text, special, unknown):
        first, last = (bisect_right(bounds, at) for at in (start, max(start, end - 1)))
        for word in range(min(first, len(words) - 1), min(last + 1, len(words))):
            places[word].append(len(found))
        found.append(subword)
    subwords, previous = Subwords(words, [], [], []), -1
    for own in places:
        del own[FIRST_SUBWORDS:-LAST_SUBWORDS]
        shares = bool(own) and own[0] == previous
        subwords.starts.append(len(subwords.ids) - shares)
        # A tokenizer drops some characters, and a word may have no others.
        subwords.ids.extend([found[place] for place in own[shares:]] if own else [unknown])
        subwords.ends.append(len(subwords.ids))
        previous = own[-1] if own else -1
    return subwords


def _ordinary_subwords(
    tokenizer: Any, text: str, special: Collection[int], unknown: int
) -> Iterator[tuple[int, int, int]]:
    """Each with its span. SentencePiece gives "</s>" its special subword even when told not to."""
    encoded = tokenizer.encode(text, add_special_tokens=False)
    for subword, (start, end) in zip(encoded.ids, encoded.offsets):
        if subword not in special:
            yield subword, start, end
            continue
        for at in range(start, end):
            if not text[at].isspace():
                letter = tokenizer.token_to_id(text[at])
                yield unknown if letter is None else letter, at, at + 1
