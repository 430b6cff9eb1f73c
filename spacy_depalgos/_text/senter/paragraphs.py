"""Training text with its paragraph marks and without, because text comes both ways."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from random import Random
from typing import NamedTuple

from .variation import Words

_AS_LINES_SHARE = 0.2


class Text(NamedTuple):
    words: Words
    unmarked: bool = False  # whether to read it as a piece of one very long line


def marked(words: Words) -> Iterator[Text]:
    """Each paragraph alone, which is how the splitter meets it."""
    inner = (at for at, word in enumerate(words) if at and word.opens_paragraph)
    return (Text(words[first:end]) for first, end in pairwise([0, *inner, len(words)]))


def views(texts: Iterable[Words], random: Random) -> Iterator[Text]:
    for words in texts:
        paragraphs = list(marked(words))
        if len(paragraphs) == 1:
            yield Text(words, random.random() < 0.5)
            continue
        yield from paragraphs * 2  # Most text has its marks.
        yield Text(words, unmarked=True)
        if random.random() < _AS_LINES_SHARE:
            yield Text([w._replace(opens_line=True) if w.opens_paragraph else w for w in words])
