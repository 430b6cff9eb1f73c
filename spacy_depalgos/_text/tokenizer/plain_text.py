"""What the tokenizer reads from plain text, and which of its words keep a full stop."""

import re
from collections import Counter, defaultdict
from pathlib import Path

from ..._docs.typography import composed
from ..._io.files import list_files
from ..._io.text_input import read_chunks

_MAX_CHARACTERS = 6_000_000
# What stands before a full stop, and the next word if it is on the same line.
_DOTTED = re.compile(r"[ \xa0(]([^\W\d_]{1,6}|\d[\d.,/-]*(?<=\d))\.(?=[,;:)]| ?\n|[ \xa0](\w+))")
_MIN_ABBREVIATIONS, _MIN_NUMBERS = 3, 20
_FINAL_SHARE = 0.7


def read_plain_text(path: Path) -> str:
    """Up to a limit, which the files share, the smaller ones first."""
    files = sorted(list_files(path), key=lambda file: (file.stat().st_size, file))
    chunks, used = [], 0
    for index, file in enumerate(files):
        limit = used + (_MAX_CHARACTERS - used) // (len(files) - index)
        for chunk in read_chunks(file):
            chunks.append(chunk[: limit - used])
            if (used := used + len(chunks[-1])) == limit:
                break
        chunks.append("\n")
    return composed("".join(chunks))


def find_full_stops(text: str, words: Counter[str]) -> tuple[list[str], list[str]]:
    """Abbreviations, and an example of each shape of number whose dot mostly ends a sentence."""
    ends: dict[str, Counter[bool]] = defaultdict(Counter)
    for match in _DOTTED.finditer(text):
        word, following = match.groups("")
        is_starter = following[:1].isupper() and words[following.lower()] > words[following]
        is_last = not following and text[match.end()].isspace()
        ends[re.sub(r"\d", "1", word)][is_starter or is_last] += 1
    abbreviations, numbers = [], []
    for word, ended in sorted(ends.items()):
        if word[0].isdigit():
            if ended[True] >= max(_MIN_NUMBERS, _FINAL_SHARE * ended.total()):
                numbers.append(word)
        elif ended[False] >= max(_MIN_ABBREVIATIONS, 2 * ended[True], words[word] / 2):
            abbreviations.append(f"{word}.")
    return abbreviations, numbers
