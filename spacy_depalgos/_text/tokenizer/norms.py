"""The norms that spaCy's special cases give, such as "not" for "n't"."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from spacy.tokens import Doc

from .protected import Segment

_MOST_WORDS = 4


class Norms:
    """Where the tokenizer cut a text as one of the `cases` does, the words get that case's norms.
    A clitic with an apostrophe gets its usual norm after any word."""

    def __init__(self, cases: Sequence[Sequence[Segment]]) -> None:
        self.cases = [[(str(orth), norm and str(norm)) for orth, norm in case] for case in cases]
        self._norms = {tuple(orth for orth, _ in case): case for case in self.cases}
        clitics: dict[str, Counter] = defaultdict(Counter)
        for orth, norm in (segment for case in self.cases for segment in case[1:]):
            if norm and ("'" in orth or "’" in orth):
                clitics[orth][norm] += 1
                clitics[orth.upper()][norm] += 1
        for orth, norms in clitics.items():
            self._norms.setdefault((orth,), [(orth, norms.most_common(1)[0][0])])
        self._last_words = {words[-1] for words in self._norms}

    def set(self, doc: Doc, words: list[str]) -> None:
        last_words = self._last_words
        for last in [index for index, word in enumerate(words) if word in last_words]:
            first = last
            while first > max(0, last + 1 - _MOST_WORDS) and not doc[first - 1].whitespace_:
                first -= 1
            for start in range(first, last + 1):
                if case := self._norms.get(tuple(words[start : last + 1])):
                    for index, (_, norm) in enumerate(case, start):
                        if norm:
                            doc[index].norm_ = norm
                    break
