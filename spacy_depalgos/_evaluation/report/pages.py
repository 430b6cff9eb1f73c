"""Filling in the templates. Everything is escaped unless it is Markup."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..._io.outputs import open_output
from ...treebank.conllu import sentences_from_text
from ...treebank.sentence import Sentence
from ..metric_names import format_score
from .comparison import Comparison
from .plots import make_plots
from .side_by_side import Versions
from .trees import draw_tree, sentence_nodes, word_centres

DRAWN_TREES = 500


class _Figure(NamedTuple):
    name: str
    text: str
    trees: list[tuple[str, str, Markup]]  # whose it is, a remark, and the drawing


class Gallery:
    """A page with the first trees of a stream of CoNLL-U."""

    def __init__(self) -> None:
        self._sentences: list[Sentence] = []
        self._total = 0

    def add(self, conllu: bytes) -> None:
        self._total += conllu.count(b"\n\n")
        if room := DRAWN_TREES - len(self._sentences):
            self._sentences += islice(sentences_from_text(conllu.decode(), "the output"), room)

    def write(self, path: Path) -> None:
        figures = [
            _figure(sentence, index, [("", _remark(sentence), draw_tree(sentence_nodes(sentence)))])
            for index, sentence in enumerate(self._sentences)
        ]
        write_page("trees.html", path, figures=figures, total=self._total)


def write_comparison(comparison: Comparison, path: Path, *, max_sentences: int) -> None:
    disputed = comparison.disputed_sentences()
    write_page(
        "comparison.html",
        path,
        comparison=comparison,
        plots=make_plots(comparison.evaluations),
        figures=[_disputed_figure(comparison, index) for index in disputed[:max_sentences]],
        total=len(disputed),
    )


def write_side_by_side(sentences: Sequence[Versions], path: Path) -> None:
    figures = []
    for index, (sentence, trees) in enumerate(sentences):
        centres = word_centres(list(trees.values()))
        drawn = [(name, "", draw_tree(nodes, spacing=centres)) for name, nodes in trees.items()]
        figures.append(_figure(sentence, index, drawn))
    write_page("side_by_side.html", path, figures=figures)


def _disputed_figure(comparison: Comparison, index: int) -> _Figure:
    sentence = comparison.gold.sentences[index]
    gold = sentence_nodes(sentence)
    systems = [comparison.system_nodes(evaluation, index) for evaluation in comparison.evaluations]
    centres = word_centres([nodes for nodes in [gold, *systems] if len(nodes) == len(gold)])
    trees = [("Gold", "", draw_tree(gold, spacing=centres))]
    for letter, nodes in zip(comparison.letters, systems):
        drawing = draw_tree(nodes, spacing=centres if len(nodes) == len(gold) else None)
        trees.append((letter, f"{sum(bool(node.verdict) for node in nodes)} wrong", drawing))
    return _figure(sentence, index, trees)


def _figure(sentence: Sentence, index: int, trees: list[tuple[str, str, Markup]]) -> _Figure:
    name = sentence.comment("sent_id") or str(index + 1)
    return _Figure(name, sentence.comment("text") or sentence.text, trees)


def _remark(sentence: Sentence) -> str:
    values = {
        "score": sentence.comment("nbest_score"),
        "confidence": sentence.comment("confidence"),
    }
    return ", ".join(f"{name} {value}" for name, value in values.items() if value)


def write_page(template: str, path: Path, **values: object) -> None:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["score"] = format_score
    with open_output(path) as file:
        file.write(environment.get_template(template).render(values).encode("utf-8", "replace"))
