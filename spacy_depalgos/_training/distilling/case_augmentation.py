"""Text as people type it into a search box or a chat, or as speech is transcribed."""

import re
from random import Random

from .selection import count_words

_LONGEST = 25
_LEFT_OUT = re.compile(r"(?<=\w),(?= )|(?<=\w)[.?!]+$")


def partly_careless(paragraphs: list[str], share: float, seed: int) -> list[str]:
    """That share of the short ones lose their capitals, their commas and their last mark."""
    random = Random(seed)
    return [
        _LEFT_OUT.sub("", text.lower())
        if random.random() < share and count_words(text) <= _LONGEST
        else text
        for text in paragraphs
    ]
