"""One text as several pipelines parse it. With no gold tree, each is set against the others."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from typer import style

from ..._io.text_tables import padded, printable
from ...treebank.annotate import predict_sentences
from ...treebank.sentence import EMPTY, Row, Sentence
from ..raw_text import predict_from_text
from ..systems import System
from .trees import Node, Verdict, sentence_nodes

_MARK = "*"
_COLOURS = {"wrong-head": "red", "wrong-label": "yellow"}
_LEGEND = (
    f"Each cell has the number of the word's head, and the relation. {_MARK} marks an arc that is "
    "not the\ncommonest for its word; in a tie, the first column's counts as the commonest."
)


class Versions(NamedTuple):
    """A sentence, and its tree from each pipeline. A verdict means unlike the commonest arc."""

    sentence: Sentence
    trees: dict[str, list[Node]]


def parse_with_each(text: str, systems: Sequence[System]) -> list[Versions]:
    """A pipeline that finds other words or sentences than the first is given the first's."""
    outputs: dict[str, list[Sentence]] = {}
    for system in dict.fromkeys(systems):
        nlp, name = system.load(), system.name
        own = list(predict_from_text(nlp, text))
        first = next(iter(outputs.values()), own)
        outputs[name] = own if _forms(own) == _forms(first) else [*predict_sentences(nlp, first)]
        if any(word.head == EMPTY for sentence in outputs[name] for word in sentence.words):
            raise ValueError(f"the pipeline {name} gives no trees; it must have a parser")
    return [_versions(dict(zip(outputs, column))) for column in zip(*outputs.values())]


def _forms(sentences: Sequence[Sentence]) -> list[list[str]]:
    return [[word.form for word in sentence.words] for sentence in sentences]


def _versions(sentences: dict[str, Sentence]) -> Versions:
    rows = zip(*(sentence.words for sentence in sentences.values()))
    usual = [Counter(map(_arc, row)).most_common(1)[0][0] for row in rows]
    trees = {
        name: [
            node._replace(verdict=_verdict(_arc(node.word), arc))
            for node, arc in zip(sentence_nodes(sentence), usual)
        ]
        for name, sentence in sentences.items()
    }
    return Versions(next(iter(sentences.values())), trees)


def _arc(word: Row) -> tuple[str, str]:
    return word.head, word.deprel


def _verdict(arc: tuple[str, str], usual: tuple[str, str]) -> Verdict:
    return "" if arc == usual else "wrong-label" if arc[0] == usual[0] else "wrong-head"


def as_tables(sentences: Sequence[Versions]) -> str:
    """With colours, which `typer.echo` leaves out unless it writes to a terminal."""
    blocks = ["\n".join([*_table(versions), "", *_disputes(versions)]) for versions in sentences]
    return "\n\n".join([*blocks, _LEGEND])


def _table(versions: Versions) -> Iterator[str]:
    words = versions.sentence.words
    digits = len(words[-1].id)
    columns = [padded(["", *(f"{word.id:>{digits}} {printable(word.form)}" for word in words)])]
    for name, nodes in versions.trees.items():
        arcs = (
            f"{_MARK if node.verdict else ' '}{node.word.head:>{digits}} "
            + printable(node.word.deprel)
            for node in nodes
        )
        heading, *cells = padded([f" {name}", *arcs])
        columns.append([heading, *map(_coloured, cells, nodes)])
    yield printable(versions.sentence.comment("text") or versions.sentence.text) + "\n"
    yield from (" ".join(row).rstrip() for row in zip(*columns))


def _coloured(cell: str, node: Node) -> str:
    if not node.verdict:
        return cell
    text = cell.rstrip()
    return style(text, fg=_COLOURS[node.verdict], bold=True) + cell[len(text) :]


def _disputes(versions: Versions) -> list[str]:
    """In words, since a head's number is slow to read."""
    words, lines = versions.sentence.words, []
    for word, row in zip(words, zip(*versions.trees.values())):
        voters: dict[str, list[str]] = {}
        for name, node in zip(versions.trees, row):
            head = "" if node.head is None else f" of {node.head + 1} {words[node.head].form}"
            voters.setdefault(node.word.deprel + head, []).append(name)
        if len(voters) > 1:
            lines.append(f"{word.id} {word.form}")
            lines += (f"    {arc}: {', '.join(names)}" for arc, names in voters.items())
    return [*map(printable, lines)] or ["They agree on every arc."]
