"""A page on which the reader steps through a parse, and sees the tree grow."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup

from ..._parsers.traces.table import StageTable, describe_departure, describe_step, stage_tables
from ..._parsers.traces.trace import Trace
from ...treebank.sentence import EMPTY, Row
from .pages import write_page
from .trees import Node, draw_tree, word_centres

# Each different partial tree is a drawing of its own.
_MOST_STEPS = 5000


class _Walk(NamedTuple):
    title: str
    note: str
    tables: list[StageTable]
    captions: list[str]  # for each step
    drawings: list[Markup]
    drawing_of_step: list[int]
    departure: int | None


def write_trace_page(traces: Sequence[Trace], path: Path) -> None:
    if (steps := sum(len(trace.steps) for trace in traces)) > _MOST_STEPS:
        raise ValueError(
            f"{path}: a page holds at most {_MOST_STEPS:,} steps, not {steps:,}. Give less text, "
            "or write a .json file"
        )
    walks = []
    for trace in traces:
        note = "" if trace.oracle is None else describe_departure(trace)
        walks.append(_walk(" ".join(trace.words), note, trace))
        walks += [_walk("The oracle", "", trace.oracle)] if trace.oracle else []
    write_page("trace.html", path, algorithm=traces[0].algorithm, walks=walks, figures=[])


def _walk(title: str, note: str, trace: Trace) -> _Walk:
    trees = [tuple(trace.replay(step)) for step in range(len(trace.steps))]
    numbers = {tree: number for number, tree in enumerate(dict.fromkeys(trees))}
    nodes = [_nodes(trace, tree) for tree in numbers]
    centres = word_centres(nodes)
    return _Walk(
        title,
        note,
        list(stage_tables(trace)),
        [describe_step(trace, step) for step in range(len(trees))],
        [draw_tree(some, spacing=centres) for some in nodes],
        [numbers[tree] for tree in trees],
        trace.departure,
    )


def _nodes(trace: Trace, heads: Sequence[int | None]) -> list[Node]:
    """An arc has a label if it is in the finished tree."""
    nodes = []
    for index, (form, head) in enumerate(zip(trace.words, heads)):
        label = trace.labels[index] if trace.labels and head == trace.heads[index] else ""
        word = Row(str(index + 1), form, head=EMPTY if head is None else str(head), deprel=label)
        is_wrong = trace.oracle is not None and head != trace.oracle.heads[index]
        nodes.append(Node(word, head - 1 if head else None, "wrong-head" if is_wrong else ""))
    return nodes
