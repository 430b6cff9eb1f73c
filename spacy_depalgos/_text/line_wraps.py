"""Line wraps in Chinese and Japanese, which may fall anywhere, even inside a word.

In other scripts a wrap takes the place of a space. Here it stands for nothing.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

Wrap = tuple[int, int]  # the start and end of its whitespace

_UNSPACED = re.compile(
    "[\u3001-\u30ff\u31f0-\u31ff\u3400-\u9fff\uf900-\ufaff\uff01-\uff9f\U00020000-\U000323af]"
)
_LETTER = re.compile(rf"(?=\w){_UNSPACED.pattern}")
_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")
_ONE_BREAK = re.compile(r"[ \t]*(?:\r\n?|\n)[ \t]*")
_BREAK = re.compile(r"\r\n?|\n")
_FINAL = re.compile(r"[。！？!?…][”’」』）)]*$")
_PUNCTUATION = re.compile("[。！？，、；!?]")
_ITEM = re.compile(r"[-*•・●■#>]|[(（]?[0-9０-９一二三四五六七八九十]{1,3}(?:[)）、]|[.．](?!\d))")
# A line that is this many times shorter than a full one is a heading, or ends a paragraph.
_HEADING_RATIO, _FULL_LINE = 3, 20


def has_unspaced_script(text: str) -> bool:
    return not text.isascii() and bool(_UNSPACED.search(text))


def find_wraps(text: str) -> list[Wrap]:
    """The line breaks that end no sentence, heading or item of a list."""
    if not (("\n" in text or "\r" in text) and has_unspaced_script(text)):
        return []
    return [wrap for lines in _paragraphs(text) for wrap in _wraps_between(lines, text)]


def without(text: str, wraps: Sequence[Wrap]) -> str:
    if not wraps:
        return text
    bounds = pairwise([(0, 0), *wraps, (len(text), 0)])
    return "".join(text[start:end] for (_, start), (end, _) in bounds)


def _paragraphs(text: str) -> Iterator[list[re.Match[str]]]:
    lines: list[re.Match[str]] = []
    for line in _LINE.finditer(text):
        if lines and len(_BREAK.findall(text, lines[-1].end(), line.start())) > 1:
            yield lines
            lines = []
        lines.append(line)
    yield lines


def _wraps_between(lines: list[re.Match[str]], text: str) -> Iterator[Wrap]:
    longest = max(len(line[0]) for line in lines)
    is_prose = longest >= _FULL_LINE or any(_PUNCTUATION.search(line[0]) for line in lines)
    for above, below in pairwise(lines if is_prose else ()):
        is_short = longest >= max(_FULL_LINE, _HEADING_RATIO * len(above[0]))
        joint = above[0][-1] + below[0][0]
        # Between two Latin letters it may stand for a space.
        is_unspaced = has_unspaced_script(joint) or not joint.isalpha()
        is_unspaced &= bool(_LETTER.search(above[0])) and has_unspaced_script(below[0])
        if (
            is_unspaced
            and _ONE_BREAK.fullmatch(text, above.end(), below.start())
            and not (is_short or _FINAL.search(above[0][-8:]) or _ITEM.match(below[0]))
        ):
            yield above.end(), below.start()
