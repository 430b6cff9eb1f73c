"""Matching a system's words to gold words by the CoNLL 2018 rules (Zeman et al. 2018)."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from os.path import commonprefix

from .._core.memo import Memo
from ..treebank.sentence import Row, Sentence

ROOT_HEAD, NO_HEAD, UNMATCHED = -1, -2, -3
# Unicode's space separators (Zs): words may hold them, and they do not count as text.
_SPACES = re.compile("[ \u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")

Extent = tuple[int, int]


class Words:
    """All words of a treebank in one sequence, placed by offsets into its spaceless text."""

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        self.sentences = list(sentences)
        self.rows: list[Row] = []
        self.heads: list[int] = []  # an index into `rows`, ROOT_HEAD or NO_HEAD
        self.first_words: list[int] = []
        self.extents: list[Extent] = []
        self.in_multiword: list[bool] = []
        self.token_extents: list[Extent] = []
        self.sentence_extents: list[Extent] = []
        pieces, position = [], 0
        spaceless = Memo(lambda form: unicodedata.normalize("NFC", _SPACES.sub("", form)))
        for sentence in self.sentences:
            first, sentence_start = len(self.rows), position
            self.first_words.append(first)
            self.rows += sentence.words
            self.heads += [
                NO_HEAD if head is None else first + head - 1 if head else ROOT_HEAD
                for head in sentence.heads
            ]
            for row, start, end in sentence.tokens:
                pieces.append(spaceless[row.form])
                extent = (position, position + len(pieces[-1]))
                position = extent[1]
                self.token_extents.append(extent)
                self.extents += [extent] * (end - start)
                self.in_multiword += [end - start > 1] * (end - start)
            self.sentence_extents.append((sentence_start, position))
        self.text = "".join(pieces)

    def __len__(self) -> int:
        return len(self.rows)

    def spelling(self, word: int) -> str:
        form = self.rows[word].form
        return (form if self.in_multiword[word] else _SPACES.sub("", form)).lower()

    def describe(self, position: int) -> str:
        if position >= len(self.text):
            return "has ended"
        index = bisect_right(self.sentence_extents, (position, len(self.text))) - 1
        where = self.sentences[index].location if self.sentences[index].file else "its text"
        return f"has {self.text[position : position + 20]!r} ({where})"


def align(gold: Words, system: Words) -> list[int]:
    """For each gold word, the index of the system's word that matches it, or UNMATCHED."""
    if gold.text != system.text:
        position = len(commonprefix([gold.text, system.text]))
        raise ValueError(
            f"the texts differ: the gold data {gold.describe(position)} where the system "
            f"{system.describe(position)}; both must hold the same text"
        )
    matches = [UNMATCHED] * len(gold)
    g = s = 0
    while g < len(gold) and s < len(system):
        if gold.in_multiword[g] or system.in_multiword[s]:
            gold_run, system_run = _multiword_region(gold, system, g, s)
            for i, j in _common_subsequence(
                [gold.spelling(word) for word in gold_run],
                [system.spelling(word) for word in system_run],
            ):
                matches[gold_run[i]] = system_run[j]
            g, s = gold_run.stop, system_run.stop
        elif gold.extents[g] == system.extents[s]:
            matches[g] = s
            g, s = g + 1, s + 1
        elif gold.extents[g][0] <= system.extents[s][0]:
            g += 1
        else:
            s += 1
    return matches


def _multiword_region(gold: Words, system: Words, g: int, s: int) -> tuple[range, range]:
    """The words on each side of a stretch of overlapping multiword tokens."""
    sides, cursors = (gold, system), [g, s]
    opener = 0 if gold.in_multiword[g] else 1
    other = 1 - opener
    start, end = sides[opener].extents[cursors[opener]]
    if not sides[other].in_multiword[cursors[other]]:
        cursors[other] += sides[other].extents[cursors[other]][0] < start
    firsts = tuple(cursors)

    def is_inside(side: int) -> bool:
        if cursors[side] == len(sides[side]):
            return False
        word_start, word_end = sides[side].extents[cursors[side]]
        return word_start < end if sides[side].in_multiword[cursors[side]] else word_end <= end

    while is_inside(0) or is_inside(1):
        waiting = [side for side in (0, 1) if cursors[side] < len(sides[side])]
        side = min(waiting, key=lambda side: sides[side].extents[cursors[side]][0])
        if sides[side].in_multiword[cursors[side]]:
            end = max(end, sides[side].extents[cursors[side]][1])
        cursors[side] += 1
    return range(firsts[0], cursors[0]), range(firsts[1], cursors[1])


def _common_subsequence(left: list[str], right: list[str]) -> list[tuple[int, int]]:
    if left == right:
        return [(i, i) for i in range(len(left))]
    longest = [[0] * (len(right) + 1) for _ in range(len(left) + 1)]
    for i in reversed(range(len(left))):
        for j in reversed(range(len(right))):
            paired = longest[i + 1][j + 1] + (left[i] == right[j])
            longest[i][j] = max(paired, longest[i + 1][j], longest[i][j + 1])
    pairs = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif longest[i][j] == longest[i + 1][j]:
            i += 1
        else:
            j += 1
    return pairs
