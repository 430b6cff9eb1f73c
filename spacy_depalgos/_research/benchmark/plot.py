"""Draw accuracy against speed: from raw text if the whole command was timed."""

from pathlib import Path
from typing import Any

PEERS = ("spaCy", "UDPipe")
# LAS from raw text. These systems were not run, so each is a line and has no speed.
PUBLISHED = {"en_ewt": {"UDPipe 2": 89.91, "Stanza": 86.77}}
_GREY, _BLUE = "#777777", "#1565c0"


def plot(rows: dict[str, dict[str, Any]], treebank: str, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    is_raw = any("command_words_per_second" in row for row in rows.values())
    speed, las = ("command_words_per_second", "raw_las") if is_raw else ("words_per_second", "las")
    rows = {name: row for name, row in rows.items() if speed in row}
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, row in rows.items():
        x, y, colour = row[speed], row[las], _GREY if name in PEERS else _BLUE
        axes.plot(row[f"{speed}_range"], [y, y], color=colour)
        axes.plot(x, y, color=colour, marker="s" if name in PEERS else "o")
    for name, y in PUBLISHED.get(treebank, {}).items() if is_raw else ():
        axes.axhline(y, color=_GREY, linestyle="--", linewidth=1)
        label, along_line = f"{name}, as published", axes.get_yaxis_transform()
        axes.text(0.01, y, label, transform=along_line, color=_GREY, va="bottom")
    how, source = ("whole command", "raw text") if is_raw else ("with tagging", "gold words")
    axes.set(
        xscale="log", xlabel=f"words per CPU second, {how}", ylabel=f"LAS from {source}, {treebank}"
    )
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.margins(0.15, 0.1)
    axes.grid(color="#e5e5e5")
    figure.draw_without_rendering()
    taken = [line.get_window_extent() for line in axes.lines]
    for name, row in rows.items():
        taken.append(_label(axes, name, row[f"{speed}_range"], row[las], taken))
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "depalgos"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def _label(axes: Any, name: str, speeds: list[float], las: float, taken: list[Any]) -> Any:
    """Write the name where it covers the fewest of the `taken` boxes, and return its own."""
    low, high = speeds
    middle = (low * high) ** 0.5
    places = [(high, (7, -3), "left"), (low, (-7, -3), "right")]
    places += [(middle, (0, 7), "center"), (middle, (0, -14), "center")]
    labels = [
        axes.annotate(name, (x, las), xytext=offset, textcoords="offset points", ha=side)
        for x, offset, side in places
    ]
    best = min(labels, key=lambda label: label.get_window_extent().count_overlaps(taken))
    for label in labels:
        label.set_visible(label is best)
    return best.get_window_extent()
