"""Users' text in columns, for a terminal."""

import unicodedata
from collections.abc import Sequence


def format_table(rows: Sequence[Sequence[str]]) -> str:
    columns = [padded([*map(printable, column)]) for column in zip(*rows)]
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns))


def printable(text: str) -> str:
    """Escape the control characters, which a terminal would obey."""
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)


def padded(cells: Sequence[str]) -> list[str]:
    widths = [sum(map(_columns_taken, cell)) for cell in cells]
    most = max(widths)
    return [cell + " " * (most - width) for cell, width in zip(cells, widths)]


def _columns_taken(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 1 + (unicodedata.east_asian_width(character) in "WF")
