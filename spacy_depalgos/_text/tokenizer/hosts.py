"""Verbs that a lexicon lists with pronouns written on to them, as in Spanish "cómpramelo"."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


class Hosts:
    """
    forms:       each host as it is spelled before clitics, with its true form if that is another
    first, last: the clitics, of which one of each kind may follow in that order
    words:       those that only look like a host with clitics
    """

    def __init__(
        self,
        forms: Mapping[str, str],
        first: Sequence[str],
        last: Sequence[str],
        words: Iterable[str] = (),
    ) -> None:
        self.forms, self._first, self._last = dict(forms), list(first), list(last)
        self._words, self._endings = set(words), (*first, *last)
        one, other = ("|".join(map(re.escape, some)) for some in (first, self._endings))
        self._clitics = re.compile(f"({one})?({other})")
        self._longest = 2 * max(map(len, self._endings))

    def detach(self, word: str) -> Sequence[str]:
        """Return the host and its clitics, or nothing for any other word."""
        lower = word.lower()
        if not lower.endswith(self._endings) or lower in self._words or len(lower) != len(word):
            return ()
        for end in range(max(len(word) - self._longest, 1), len(word)):
            if lower[:end] in self.forms and (match := self._clitics.fullmatch(lower, end)):
                last = match.start(2)
                return [piece for piece in (word[:end], word[end:last], word[last:]) if piece]
        return ()

    def to_dict(self) -> dict[str, Any]:
        words = sorted(self._words)
        return {"forms": self.forms, "first": self._first, "last": self._last, "words": words}
