"""Grapheme clusters: what reads as one character, such as a flag or a letter with accents.

The rules are those of Unicode's annex 29, made simpler in ways that only join more.
"""

import re
import unicodedata
from functools import cache
from itertools import chain

FLAG_HALF = "[\U0001f1e6-\U0001f1ff]"
# Besides marks: joiners, Thai and Lao AM, the later parts of a Korean syllable, halfwidth voicing
# signs, skin tones and tags.
_EXTENDERS = (
    "\u200c\u200d\u0e33\u0eb3\u1160-\u11ff\ud7b0-\ud7ff\uff9e\uff9f"
    "\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f\U000e0100-\U000e01ef"
)
_JOIN_THE_NEXT = (
    "\u200d\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2\u0d4e\U000110bd\U000110cd"
    "\U000111c2\U000111c3\U0001193f\U00011941\U00011a3a\U00011a84-\U00011a89\U00011d46"
)
_VIRAMAS = "\u094d\u09cd\u0acd\u0b4d\u0c4d\u0d4d\u1039\u17d2\u1a60\u1b44\u1bab\ua9c0\uaaf6"
_KOREAN_INITIALS = "\u1100-\u115f\ua960-\ua97f"


@cache
def extender() -> str:
    """A pattern for a character that belongs to the one before it."""
    ranges: list[list[int]] = []
    # No other block has marks.
    blocks = range(0x300, 0x3100), range(0xA600, 0xAC00), range(0xFB00, 0x12000)
    for code in chain(*blocks, range(0x16A00, 0x17000), range(0x1BC00, 0x1EA00)):
        if unicodedata.category(chr(code))[0] != "M":
            continue
        if ranges and ranges[-1][1] == code - 1:
            ranges[-1][1] = code
        else:
            ranges.append([code, code])
    return f"[{''.join(f'{chr(low)}-{chr(high)}' for low, high in ranges)}{_EXTENDERS}]"


def inside_cluster() -> str:
    """Alternatives for a lookahead that holds inside a cluster, except between a flag's halves."""
    after_virama = "|".join(rf"(?<=[{_VIRAMAS}]\W{{{marks}}})" for marks in range(4))
    return (
        f"{extender()}|(?<=[{_JOIN_THE_NEXT}])."
        rf"|(?=[^\W\0-\u08ff])(?:{after_virama})"
        f"|(?<=[{_KOREAN_INITIALS}])[{_KOREAN_INITIALS}\uac00-\ud7a3]"
    )


def clusters(text: str) -> list[str]:
    """The clusters of a text without whitespace."""
    return list(text) if text.isascii() else _cluster().findall(text)


def may_join(character: str) -> bool:
    """Every cluster of several characters has one for which this is true."""
    return character >= "\u0300" and len(clusters(character * 2)) == 1


@cache
def _cluster() -> re.Pattern[str]:
    part = f"(?:{FLAG_HALF}{{2}}|.)"
    return re.compile(f"{part}(?:(?={inside_cluster()}){part})*", re.DOTALL)
