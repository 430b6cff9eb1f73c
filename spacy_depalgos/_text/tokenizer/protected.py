"""Stretches of text that the model must not cut as it likes: addresses and special cases."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy.attrs import NORM, ORTH

from .decoder import GAPS
from .patterns import Patterns

# In a script without spaces, an address runs on into the text unless it is held to ASCII there.
_PART = r"[!#-;=?-~\u00c0-\u052f]"
_HOST = r"[A-Za-z0-9\u00c0-\u052f-]{1,63}"
_ADDRESS = re.compile(
    rf"(?<![A-Za-z0-9\u00c0-\u052f_+-])(?:"
    rf"(?:[A-Za-z][A-Za-z0-9+]{{1,15}}://|www\.|(?:{_HOST}\.){{1,8}}[a-z]{{2,12}}/){_PART}+"
    rf"|(?:mailto:)?[A-Za-z0-9\u00c0-\u052f_][A-Za-z0-9\u00c0-\u052f_.+%'-]{{0,63}}"
    rf"@{_HOST}(?:\.{_HOST}){{1,8}})"
)
_SIGN_OF_ADDRESS = re.compile(r"@|://|www\.|\.[a-z]{2,12}/")
_OPENERS = {")": "(", "]": "[", "}": "{"}
_LETTER = r"[0-9A-Za-z\u00c0-\u0dff\u1e00-\u1fff]"  # of the scripts that have spaces

Segment = tuple[str, str | None]  # its text, and its norm


class Protected:
    def __init__(self, rules: Mapping[str, Iterable[Segment]] | None = None) -> None:
        self.rules: dict[str, list[Segment]] = {}
        self._pattern: re.Pattern[str] | None = None
        for text, segments in (rules or {}).items():
            self.add(text, [{ORTH: orth, NORM: norm} for orth, norm in segments])

    def add(self, text: str, tokens: Iterable[Mapping[Any, Any]]) -> None:
        names = {ORTH: "ORTH", NORM: "NORM"}
        named = [{names.get(key, str(key).upper()): t[key] for key in t} for t in tokens]
        segments = [(token.get("ORTH", ""), token.get("NORM")) for token in named]
        if any(set(token) - {"ORTH", "NORM"} for token in named):
            raise ValueError(f"The special case {text!r} may set only ORTH and NORM.")
        if not text or "".join(orth for orth, _ in segments) != text:
            raise ValueError(f"The ORTH values of the special case {text!r} must spell it.")
        if any(not orth or orth != " ".join(orth.split()) for orth, _ in segments):
            raise ValueError(
                f"A token of the special case {text!r} is empty, or has whitespace other than "
                "single spaces inside it."
            )
        self.rules[text], self._pattern = segments, None

    def find(self, text: str) -> list[tuple[int, list[Segment]]]:
        """Where each stretch starts, and its tokens. A later one outranks an earlier."""
        found = list(_addresses(text))
        if self.rules:
            self._pattern = self._pattern or _any_of(self.rules)
            matches = [(match.start(), match[0]) for match in self._pattern.finditer(text)]
            inside = {at for start, [(url, _)] in found for at in range(start, start + len(url))}
            for start, case in matches:
                if not {start - 1, start} <= inside and not {start + len(case)} <= inside:
                    found.append((start, self.rules[case]))
        return found


def forced_gaps(
    text: str, stretches: list[tuple[int, list[Segment]]], patterns: Patterns
) -> bytes | None:
    """The gap before each character of a text, unless all are open."""
    if not stretches and not patterns.functions:
        return None
    gaps, cut = bytearray([GAPS["open"] % 256]) * (len(text) + 1), bytes([GAPS["token"]])
    patterns.force(text, gaps)
    for start, segments in stretches:
        own = b"".join(cut + bytes([GAPS["none"]]) * (len(orth) - 1) for orth, _ in segments) + cut
        gaps[start : start + len(own)] = own
    return bytes(gaps[:-1])


def _any_of(cases: Iterable[str]) -> re.Pattern[str]:
    """Matches a case, the longest first, unless it would begin or end inside a word."""
    edge = rf"(?:(?<!{_LETTER})|(?!{_LETTER}))"
    return re.compile(f"{edge}(?:{'|'.join(map(re.escape, sorted(cases, key=len)[::-1]))}){edge}")


def may_hold_address(text: str) -> bool:
    return ("@" in text or "/" in text or "www." in text) and bool(_SIGN_OF_ADDRESS.search(text))


def _addresses(text: str) -> Iterator[tuple[int, list[Segment]]]:
    if not may_hold_address(text):
        return
    for match in _ADDRESS.finditer(text):
        address, end = match[0], len(match[0])
        spare = {mark: address.count(mark) - address.count(_OPENERS[mark]) for mark in _OPENERS}
        # Punctuation at the end belongs to the sentence, unless it closes a bracket of the address.
        while address[end - 1] in ".,;:!?'" or spare.get(address[end - 1], 0) > 0:
            end -= 1
            spare[address[end]] = spare.get(address[end], 0) - 1
        yield match.start(), [(address[:end], None)]
