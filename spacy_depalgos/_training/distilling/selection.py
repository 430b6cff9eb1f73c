"""Chooses the raw text that a teacher labels, when there is more of it than time for."""

import heapq
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from random import Random

from ..._io.files import list_files
from ..._io.text_input import read_chunks
from ..._shards.passages import cut_passages

# In a script without spaces, each character counts as a word.
_WORD = re.compile(r"[\u0e00-\u0eff\u2e80-\u9fff]|\w+|\S")
_MIN_COUNT = 5
_PREFERENCE = 2.0
# Text that is made of the treebank's commonest words is not like it, but monotonous.
_MOST_ALIKE = 0.1


def count_words(text: str) -> int:
    return len(_WORD.findall(text))


def draw_paragraphs(
    raw: Path, treebank_text: str, words: int, seed: int, usual_length: float = 1
) -> list[str]:
    """About so many words, shuffled and without repeats.

    A paragraph is the likelier to be drawn, the more its words are like the treebank's. One that is
    shorter than the `usual_length` of a sentence is less likely, since it has less to teach.
    """
    wanted = Counter(_WORD.findall(treebank_text.lower()))
    known = {word for word, count in wanted.items() if count >= _MIN_COUNT}
    found = Counter[str]()
    for paragraph in read_paragraphs(raw):
        found.update(word if word in known else "" for word in _WORD.findall(paragraph.lower()))
    wanted[""] = sum(count for word, count in wanted.items() if word not in known)
    sizes = math.log((found.total() + 1) / (wanted.total() - wanted[""] + 1))
    odds = {w: math.log((wanted[w] + 1) / (found[w] + 1)) + sizes for w in (*known, "")}
    random, size = Random(seed), 0
    drawn: list[tuple[float, int, str]] = []
    kept: set[str] = set()
    for paragraph in read_paragraphs(raw):
        tokens = _WORD.findall(paragraph.lower())
        if not tokens or paragraph in kept:
            continue
        likeness = min(sum(odds.get(word, odds[""]) for word in tokens) / len(tokens), _MOST_ALIKE)
        weight = math.exp(_PREFERENCE * likeness) * min(len(tokens) / usual_length, 1)
        priority = -random.expovariate(weight)
        heapq.heappush(drawn, (priority, len(tokens), paragraph))
        kept.add(paragraph)
        size += len(tokens)
        while size - drawn[0][1] >= words:
            _, length, dropped = heapq.heappop(drawn)
            kept.remove(dropped)
            size -= length
    random.shuffle(drawn)
    print(f"Chose {size:,} of {found.total():,} words to parse.", flush=True)
    return [paragraph for _, _, paragraph in drawn]


def take_words(paragraphs: list[str], words: float) -> list[str]:
    """Remove and return the first paragraphs, until they have so many words."""
    end = 0
    while end < len(paragraphs) and words > 0:
        words, end = words - count_words(paragraphs[end]), end + 1
    taken, paragraphs[:end] = paragraphs[:end], []
    return taken


def shares_of_files(raw: Path, shares: Mapping[str, float] | None) -> list[tuple[Path, float]]:
    """`shares` names files without their extensions. Without it, `raw` has all."""
    files = {file.name.partition(".")[0]: file for file in list_files(raw)}
    if missing := [name for name in shares or () if name not in files]:
        raise ValueError(f"`text_shares` names {missing[0]}, but {raw} has only {list(files)}.")
    return [(files[name], share) for name, share in shares.items()] if shares else [(raw, 1.0)]


def by_file(paragraphs: list[str], raw: Path) -> list[list[str]]:
    """Paragraphs of `raw`, each under the first file that has it."""
    left, groups = set(paragraphs), []
    for file in list_files(raw):
        groups.append(list(dict.fromkeys(text for text in read_paragraphs(file) if text in left)))
        left.difference_update(groups[-1])
    return groups


def read_paragraphs(raw: Path) -> Iterator[str]:
    for file in list_files(raw):
        yield from (passage.text for passage in cut_passages(read_chunks(file), by_line=True))
