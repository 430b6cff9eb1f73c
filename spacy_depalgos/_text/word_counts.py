"""The words of plain text, counted in bounded memory."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from .._core.counting import add_bounded
from .._docs.typography import plain_form
from .._io.files import list_files
from .._io.text_input import read_chunks


def read_whole_words(path: Path) -> Iterator[str]:
    """Yield the text of a file or folder, cut before line breaks or else before spaces."""
    for file in list_files(path):
        rest = "\n"
        for chunk in read_chunks(file):
            text = rest + chunk
            cut = text.rfind("\n") if "\n" in chunk else text.rfind(" ") if " " in chunk else -1
            text, rest = (text[:cut], text[cut:]) if cut >= 0 else (text, "")
            yield text
        yield rest


def count_words(texts: Iterable[str], *, with_parts: bool = False) -> Counter[str]:
    """Count what stands between spaces, without the marks around it and in plain typography.
    `with_parts` also counts the parts of hyphenated words."""
    runs, words = Counter[str](), Counter[str]()
    for text in texts:
        add_bounded(runs, text.split())
    for run, count in runs.items():
        if not run.isalpha():
            run = run.strip("".join(c for c in set(run) if unicodedata.category(c)[0] in "PS"))
        if any(map(str.isalpha, run)):
            words[plain_form(run)] += count
        if with_parts and "-" in run:
            words.update(dict.fromkeys(filter(str.isalpha, run.split("-")), count))
    return words


def in_lower_case(counts: Iterable[tuple[str, int]]) -> Counter[str]:
    totals = Counter[str]()
    for word, count in counts:
        totals[word.lower()] += count
    return totals
