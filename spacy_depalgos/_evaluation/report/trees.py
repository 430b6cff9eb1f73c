"""A dependency tree as SVG: words on a line, with labelled arcs above them."""

import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

from markupsafe import Markup, escape

from ...treebank.sentence import EMPTY, Row, Sentence

Verdict = Literal["", "wrong-head", "wrong-label"]

# Pixels. The page has no script to measure text with, so widths are estimated generously.
_WORD_CHARACTER, _LABEL_CHARACTER = 8.6, 6.4
_LEVEL, _CORNER, _MARGIN, _GAP = 19, 7, 10, 14


class Node(NamedTuple):
    word: Row
    head: int | None
    """An index among the nodes; None for a root, or a head that is not in the picture."""
    verdict: Verdict = ""


def sentence_nodes(sentence: Sentence) -> list[Node]:
    return [Node(w, head - 1 if head else None) for w, head in zip(sentence.words, sentence.heads)]


def draw_tree(nodes: Sequence[Node], *, spacing: Sequence[int] | None = None) -> Markup:
    """Draw the nodes, at the horizontal positions `spacing` if other trees are to line up."""
    centres = spacing or word_centres([nodes])
    levels = _arc_levels(nodes)
    top = max(levels, default=0) + 1
    base = _MARGIN + top * _LEVEL
    arcs, labels, words = [], [], []
    for node, x, level in zip(nodes, centres, levels):
        words.append(f'<text x="{x}" y="{base + 16}" class="word">{escape(node.word.form)}</text>')
        if tag := _tag(node.word):
            words.append(f'<text x="{x}" y="{base + 30}" class="tag">{escape(tag)}</text>')
        if node.word.head == EMPTY:
            continue
        if node.head is None:
            y, middle = _MARGIN, x
            path = f"M{x} {y}"
        else:
            y, direction = base - level * _LEVEL, 1 if x > centres[node.head] else -1
            start, corner = centres[node.head] + 5 * direction, _CORNER * direction
            middle = (start + x) // 2
            path = f"M{start} {base}V{y + _CORNER}q0 -{_CORNER} {corner} -{_CORNER}"
            path += f"H{x - corner}q{corner} 0 {corner} {_CORNER}"
        style = f' class="{node.verdict}"' if node.verdict else ""
        arcs.append(f'<path{style} d="{path}V{base}m-3 -5l3 5l3 -5"/>')
        labels.append(f'<text{style} x="{middle}" y="{y + 3}">{escape(node.word.deprel)}</text>')
    width = centres[-1] + _width(nodes[-1]) // 2 + _MARGIN if nodes else 0
    return Markup(
        f'<svg class="tree" width="{width}" height="{base + 36}">'
        f"{''.join(arcs + labels + words)}</svg>"
    )


def word_centres(trees: Sequence[Sequence[Node]]) -> list[int]:
    """Positions at which the words and labels of all these trees, of equal length, have room."""
    centres: list[int] = []
    previous = 0
    for index, column in enumerate(zip(*trees)):
        width = max(map(_width, column))
        # The label of an arc between neighbours must fit between its two ends.
        labels = [tree[index].word.deprel for tree in trees if tree[index].head == index - 1]
        labels += [t[index - 1].word.deprel for t in trees if index and t[index - 1].head == index]
        for_label = max((_text_width(label, _LABEL_CHARACTER) + 22 for label in labels), default=0)
        step = max((previous + width) // 2 + _GAP, for_label)
        centres.append(centres[-1] + step if centres else _MARGIN + width // 2)
        previous = width
    return centres


def _arc_levels(nodes: Sequence[Node]) -> list[int]:
    """Each arc's height: one above the shorter arcs that it covers or crosses."""
    levels, skyline = [0] * len(nodes), [0] * len(nodes)
    arcs = [
        (abs(i - node.head), i, node.head) for i, node in enumerate(nodes) if node.head is not None
    ]
    for length, word, head in sorted(arcs):
        left = min(word, head)
        levels[word] = max(skyline[left : left + length], default=0) + 1
        skyline[left : left + length] = [levels[word]] * length
    return levels


def _tag(word: Row) -> str:
    return next((tag for tag in (word.upos, word.xpos) if tag != EMPTY), "")


def _width(node: Node) -> int:
    small = [_tag(node.word), node.word.deprel if node.head is None else ""]
    widths = [_text_width(text, _LABEL_CHARACTER) for text in small]
    return max(_text_width(node.word.form, _WORD_CHARACTER), *widths, 20)


def _text_width(text: str, character: float) -> int:
    return round(character * sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text))
