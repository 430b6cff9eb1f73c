"""Figures over several seeds, and the Markdown tables that show them."""

from collections.abc import Iterable

import numpy as np

from ..._evaluation.significance import mcnemar


class Spread:
    """One figure for each seed. It prints as their mean and standard deviation."""

    def __init__(self, values: Iterable[object], signed: bool = False) -> None:
        self._values, self._signed = np.array(list(values), dtype=float), signed
        self.mean = float(self._values.mean())

    def __str__(self) -> str:
        if np.isnan(self.mean):
            return "none"
        mean = f"{self.mean:+.2f}" if self._signed else f"{self.mean:.2f}"
        return f"{mean} ± {self._values.std(ddof=1):.2f}" if len(self._values) > 1 else mean


class Runs(list[dict[str, np.ndarray]]):
    """What one system measured with each seed. Two systems are compared seed by seed."""

    def spread(self, name: str) -> Spread:
        return Spread(run[name] for run in self)

    def mean(self, name: str) -> np.ndarray:
        return np.mean([run[name] for run in self], axis=0)

    def gain(self, baseline: "Runs", name: str = "uas") -> Spread:
        return Spread((run[name] - other[name] for run, other in zip(self, baseline)), signed=True)

    def against(self, baseline: "Runs", name: str = "uas") -> tuple[object, str]:
        """The gain, and McNemar's p for the median seed."""
        if baseline is self:
            return "none", "none"
        key = f"right_{name}"
        values = [mcnemar(run[key], other[key]) for run, other in zip(self, baseline)]
        return self.gain(baseline, name), f"{np.median(values):.1g}"


def print_header(*columns: str) -> None:
    print("", "| " + " | ".join(columns) + " |", "|---|" + "---:|" * (len(columns) - 1), sep="\n")


def print_row(*cells: object) -> None:
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(texts) + " |", flush=True)
