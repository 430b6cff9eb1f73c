"""The true forms of a multiword token's words, given the pieces that its text was cut into."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from os.path import commonprefix
from typing import Any

from ..._core.typography import plain_form

_LONGEST_ENDING = 4
_LONGEST_ALIGNED = 60


class MultiwordForms:
    """All in lower case, with plain typography.

    whole:   the forms for a token's pieces, joined by tabs, where the rules below would be wrong
    pieces:  the form of a piece that is not the first, such as a clitic
    endings: for the end of a first piece, how many characters to drop and what to add
    short:   the forms for a token that has one character too few to be cut
    """

    def __init__(
        self,
        whole: dict[str, list[str]],
        pieces: dict[str, str],
        endings: dict[str, tuple[int, str]],
        short: dict[str, list[str]],
    ) -> None:
        self.whole = {key: _texts(forms, key.count("\t") + 1) for key, forms in whole.items()}
        self.pieces = dict(zip(pieces, _texts(pieces.values(), len(pieces))))
        self.endings = {key: (int(drop), str(added)) for key, (drop, added) in endings.items()}
        self.short = {key: _texts(forms, len(key) + 1) for key, forms in short.items()}

    @classmethod
    def count(cls, tokens: Counter[tuple[str, tuple[str, ...]]]) -> "MultiwordForms":
        """`tokens` counts each token's text with its forms, for tokens of one word too."""
        by_pieces: dict[tuple[str, ...], Counter] = defaultdict(Counter)
        by_text: dict[str, Counter] = defaultdict(Counter)
        for (text, forms), count in tokens.items():
            folded = tuple(map(_fold, forms))
            by_text[_fold(text)][folded] += count
            if 1 < len(forms) <= len(text):
                by_pieces[tuple(map(_fold, cut_among(text, forms)))][folded] += count
        usual = _commonest(by_pieces)
        later: dict[str, Counter] = defaultdict(Counter)
        endings: dict[str, Counter] = defaultdict(Counter)
        for pieces, forms in usual.items():
            for piece, form in zip(pieces[1:], forms[1:]):
                later[piece][form] += 1
            kept = len(commonprefix([pieces[0], forms[0]]))
            for ending in _endings(pieces[0]):
                if len(ending) >= len(pieces[0]) - kept:
                    endings[ending][len(pieces[0]) - kept, forms[0][kept:]] += 1
        rules = cls(
            {},
            {piece: form for piece, form in _commonest(later).items() if form != piece},
            _commonest({ending: seen for ending, seen in endings.items() if seen.total() > 1}),
            {t: forms for t, forms in _commonest(by_text).items() if len(forms) == len(t) + 1},
        )
        wrong = (pieces for pieces, forms in usual.items() if rules._by_rule(pieces) != list(forms))
        rules.whole = {"\t".join(pieces): list(usual[pieces]) for pieces in wrong}
        return rules

    def expand(self, pieces: Sequence[str]) -> tuple[str, ...]:
        """The token's text and then its forms."""
        text, folded = "".join(pieces), list(map(_fold, pieces))
        forms = self.whole.get("\t".join(folded)) or self._by_rule(folded)
        triples = zip(pieces, folded, forms)
        return text, *(piece if old == new else _cased(new, piece) for piece, old, new in triples)

    def expand_short(self, text: str) -> tuple[str, ...] | None:
        forms = self.short.get(_fold(text))
        if forms is None or len(text) > len(forms):
            return None
        return text, _cased(forms[0], text), *forms[1:]

    def _by_rule(self, pieces: Sequence[str]) -> list[str]:
        first, *others = pieces
        rules = (self.endings[ending] for ending in _endings(first) if ending in self.endings)
        drop, added = next(rules, (0, ""))
        form = first[: len(first) - drop] + added or first
        return [form, *(self.pieces.get(piece, piece) for piece in others)]

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("whole", "pieces", "endings", "short")}


def cut_among(text: str, forms: Sequence[str]) -> list[str]:
    """A piece of the text for each form, as like it as can be. Later pieces get what is spare."""
    if "".join(forms) == text:
        return list(forms)
    if len(text) > _LONGEST_ALIGNED:
        return [text[: 1 - len(forms)], *text[1 - len(forms) :]]

    @cache
    def best(start: int, word: int) -> tuple[int, list[str]]:
        if word == len(forms) - 1:
            return _distance(text[start:].lower(), forms[word].lower()), [text[start:]]
        options = []
        for end in range(start + 1, len(text) - (len(forms) - word) + 2):
            cost, rest = best(end, word + 1)
            cost += _distance(text[start:end].lower(), forms[word].lower())
            # An accent cannot be parted from its letter.
            options.append((cost + len(text) * _is_mark(text[end]), [text[start:end], *rest]))
        return min(options, key=lambda option: option[0])

    return best(0, 0)[1]


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M")


def _distance(left: str, right: str) -> int:
    row = list(range(len(right) + 1))
    for count, letter in enumerate(left, 1):
        above, row = row, [count]
        for other, diagonal, top in zip(right, above, above[1:]):
            row.append(min(diagonal + (letter != other), top + 1, row[-1] + 1))
    return row[-1]


def _fold(text: str) -> str:
    return plain_form(text).lower()


def _cased(form: str, piece: str) -> str:
    if len(piece) > 1 and piece.isupper():
        return form.upper()
    return form[0].upper() + form[1:] if piece[0].isupper() else form


def _endings(piece: str) -> Iterator[str]:
    return (piece[-length:] for length in range(min(len(piece), _LONGEST_ENDING), 0, -1))


def _commonest(counters: dict[Any, Counter]) -> dict[Any, Any]:
    return {key: counter.most_common(1)[0][0] for key, counter in counters.items()}


def _texts(values: Iterable[Any], count: int) -> list[str]:
    texts = list(values)
    if len(texts) != count or not all(isinstance(text, str) and text for text in texts):
        raise ValueError("the forms of its multiword tokens are malformed")
    return texts
