"""An embedding table in 8 bits, which is how it is saved and what prediction reads."""

from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ..._core.compact import CompactModel, compact
from .dense import Floats, parameter

_SMALLEST_STEP = 1e-4
_ROWS_PER_PASS = 512


class RoundedTable(NamedTuple):
    whole: np.ndarray  # int8 [rows, width]
    steps: np.ndarray  # float16 [rows, 1]

    def as_floats(self) -> Floats:
        return self.whole * self.steps.astype(np.float32)

    def __reduce__(self) -> tuple:
        return RoundedTable, compact(tuple(self))


class TableModel(CompactModel):
    """Its parameter `E` may be held rounded until someone asks for it. The floats would be a
    quarter of the memory of a pipeline that only predicts."""

    rounded: RoundedTable | None = None

    def get_param(self, name: str) -> Any:
        if (rounded := self.rounded) is not None:
            self.set_param("E", rounded.as_floats())
        return super().get_param(name)

    def set_param(self, name: str, value: Any) -> None:
        super().set_param(name, value)
        self.rounded = None


def held_table(layer: Model) -> RoundedTable | None:
    """Return the table of any layer that holds one rounded, without making its floats."""
    return layer.rounded if isinstance(layer, TableModel) else None


def rounded_table(layer: Model) -> RoundedTable:
    if (rounded := held_table(layer)) is not None:
        return rounded
    table = parameter(layer, "E")
    whole, steps = np.empty(table.shape, np.int8), np.empty((len(table), 1), np.float16)
    for start in range(0, len(table), _ROWS_PER_PASS):
        rows = slice(start, start + _ROWS_PER_PASS)
        # A step of 16 bits survives being worked out again from the rounded row.
        steps[rows] = (abs(table[rows]).max(axis=1, keepdims=True) / 127).clip(min=_SMALLEST_STEP)
        whole[rows] = np.rint(table[rows] / steps[rows].astype(np.float32)).clip(-127, 127)
    return RoundedTable(whole, steps)


def set_rounded_table(layer: Any, table: RoundedTable) -> None:
    whole, steps = table
    if not (whole.dtype == np.int8 and whole.ndim == 2 and steps.shape == (len(whole), 1)):
        raise ValueError("its embedding table is malformed")
    if not np.isfinite(steps).all():
        raise ValueError(f"its {layer.name} weights are not all finite")
    # Of the right shape, for those who ask `Model.get_param` for no more than that.
    layer.set_param("E", np.broadcast_to(np.float32(0), whole.shape))
    layer.rounded = table
