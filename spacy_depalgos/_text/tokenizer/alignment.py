"""Which characters of a multiword token spell which of its words."""

from collections.abc import Sequence
from functools import cache

from ..graphemes import clusters

_LONGEST_ALIGNED = 60


def align(text: str, forms: Sequence[str]) -> tuple[list[str], list[list[str]]]:
    """The segments of the text, and the forms of each. A word that is not written goes with the
    shorter of its neighbours, which is the clitic and not the stem."""
    if not 1 < len(forms) <= len(clusters(text)) or len(text.split()) > 1:
        return [text], [list(forms)]
    shares = _best_shares(text, forms, shortest=0)
    segments = list(filter(None, shares))
    groups: list[list[str]] = [[] for _ in segments]
    before = 0
    for share, form in zip(shares, forms):
        neighbours = [index for index in (before - 1, before) if 0 <= index < len(segments)]
        groups[before if share else min(neighbours, key=lambda at: len(segments[at]))].append(form)
        before += bool(share)
    if len(segments) == 1:
        return share_out(text, forms), [[form] for form in forms]
    return segments, groups


def share_out(text: str, forms: Sequence[str]) -> list[str]:
    """At least one grapheme cluster for each form, since a Doc has no empty token."""
    return _best_shares(text, forms, shortest=1)


def _best_shares(text: str, forms: Sequence[str], shortest: int) -> list[str]:
    """A share of the text for each form, as like it as can be. Later ones get what is spare."""
    if "".join(forms) == text and text.isascii():
        return list(forms)
    letters = clusters(text)
    if len(text) > _LONGEST_ALIGNED:
        return ["".join(letters[: 1 - len(forms)]), *letters[1 - len(forms) :]]

    @cache
    def best(start: int, word: int) -> tuple[float, list[str]]:
        if word == len(forms):
            return 0, []
        left = len(forms) - word - 1
        options = []
        for end in range(start + shortest if left else len(letters), len(letters) + 1):
            if len(letters) - end >= left * shortest:
                share, (cost, rest) = "".join(letters[start:end]), best(end, word + 1)
                # Ties go to a share for the outer words, and to none for the inner ones.
                cost += 0 if share else -0.5 if word and left else 0.5
                options.append((cost + _cost(share.lower(), forms[word].lower()), [share, *rest]))
        return min(options, key=lambda option: option[0])

    return best(0, 0)[1]


def _cost(share: str, form: str) -> int:
    """The characters to drop and add, less one for a word that is spelled out."""
    if share.strip("-") == form.strip("_"):
        return len(share) + len(form) - 2 * len(form.strip("_")) - 1
    row = list(range(len(form) + 1))
    for count, letter in enumerate(share, 1):
        above, row = row, [count]
        for other, diagonal, top in zip(form, above, above[1:]):
            row.append(diagonal if letter == other else min(top, row[-1]) + 1)
    return row[-1]
