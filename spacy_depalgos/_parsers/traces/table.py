"""A trace as tables of text: one for each stage."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from ..._io.text_tables import format_table
from .steps import Cell, Step

if TYPE_CHECKING:
    from .trace import Trace

ROOT_WORD = "ROOT"
# Of a longer list of words, a cell shows the end at which the parser works.
_WORDS_SHOWN, _SHOWN_BY_END = 5, ("stack", "before")


class StageTable(NamedTuple):
    stage: str
    headings: list[str]
    rows: list[list[str]]  # for each step, beginning with its number


def stage_tables(trace: "Trace") -> Iterator[StageTable]:
    """Without the columns that a stage leaves empty."""
    words = [ROOT_WORD, *trace.words]
    for stage, some in groupby(enumerate(trace.steps, 1), key=lambda item: item[1].stage):
        rows = [_cells(number, step, words) for number, step in some]
        names = [name for name in max(rows, key=len) if any(row.get(name) for row in rows)]
        yield StageTable(stage, names, [[row.get(name, "") for name in names] for row in rows])


def _cells(number: int, step: Step, words: Sequence[str]) -> dict[str, str]:
    return {
        "step": str(number),
        "from": "" if step.previous is None else str(step.previous + 1),
        **{name: _cell(name, value, words) for name, value in step.state.items()},
        "action": step.action,
        "arc": " → ".join(words[word] for word in step.arc or ()),
        "score": "" if step.score is None else _number(step.score),
        "rivals": ", ".join(f"{action} {_number(score)}" for action, score in step.rivals),
    }


def _cell(name: str, value: Cell, words: Sequence[str]) -> str:
    if not isinstance(value, tuple):
        return _number(value) if isinstance(value, float) else str(value)
    shown = [words[word] for word in value]
    if len(shown) > _WORDS_SHOWN:
        kept = _WORDS_SHOWN - 1
        shown = ["…", *shown[-kept:]] if name in _SHOWN_BY_END else [*shown[:kept], "…"]
    return " ".join(shown)


def _number(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"  # which has no negative zero


def describe_step(trace: "Trace", index: int) -> str:
    cells = _cells(index + 1, trace.steps[index], [ROOT_WORD, *trace.words])
    return f"{cells['action']}: {cells['arc']}" if cells["arc"] else cells["action"]


def describe_departure(trace: "Trace") -> str:
    if (index := trace.departure) is None:
        return "The search takes the oracle's steps."
    return (
        f"The parser leaves the oracle's steps at step {index + 1}, {describe_step(trace, index)}"
    )


def format_trace(trace: "Trace") -> str:
    if trace.oracle is None:
        return _format_stages(trace)
    blocks = ["The parser", _format_stages(trace), "The oracle", _format_stages(trace.oracle)]
    return "\n\n".join([*blocks, describe_departure(trace)])


def _format_stages(trace: "Trace") -> str:
    tables = list(stage_tables(trace))
    return "\n\n".join(
        (f"{stage}:\n" if len(tables) > 1 else "") + format_table([headings, *rows])
        for stage, headings, rows in tables
    )
