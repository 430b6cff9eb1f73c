"""Draw accuracy against speed."""

from pathlib import Path
from typing import Any

PEERS = ("spaCy", "UDPipe")


def plot(rows: dict[str, dict[str, Any]], treebank: str, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for name, row in rows.items():
        point = (row["words_per_second"], row["las"])
        style = {"color": "#777777", "marker": "s"} if name in PEERS else {"color": "#1565c0"}
        axes.scatter(*point, zorder=2, **style)  # type: ignore[arg-type]
        crowded = any(
            point[0] < other["words_per_second"] < 2 * point[0]
            and abs(other["las"] - point[1]) < 0.3
            for other in rows.values()
        )
        offset, side = ((-7, -3), "right") if crowded else ((7, -3), "left")
        axes.annotate(name, point, xytext=offset, textcoords="offset points", ha=side)
    axes.set(xscale="log", xlabel="words per CPU second, with tagging", ylabel=f"LAS, {treebank}")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.margins(0.15, 0.1)
    axes.grid(color="#e5e5e5")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "depalgos"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
