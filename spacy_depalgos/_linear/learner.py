"""The hashed linear learner as Thinc models: one `HashedTable` for each kind of decision."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model, NumpyOps

from .._core.compact import CompactModel
from .._core.memory import aligned_copy
from .._docs.arrays import Batch
from .._io.transient import Transient
from .._spacy.commands import predict_docs
from .columns import Columns
from .past_steps import pack_sums, restore_sums
from .tables import Tables
from .templates import CompiledTemplates, Context, compile_templates, parse_template

MIN_BITS, MAX_BITS = 8, 27
_HUGE_PAGE = 2 << 20
_NO_SUMS: Any = np.zeros(0, dtype=np.uint8)
_PACKING = Lock()
Shape = tuple[Sequence[str], int]  # a table's templates and bits


class _Opened(Transient):
    """A model's tables for prediction, by their names, with the versions they were opened at."""

    def __init__(self) -> None:
        self.tables: dict[tuple, tuple[list[object], Tables]] = {}


class TableSource(NamedTuple):
    """What `Tables` needs of one table."""

    templates: CompiledTemplates
    bits: int
    width: int
    weights: np.ndarray
    scale: float = 1.0
    traces: np.ndarray | None = None


class HashedTable(CompactModel):
    """Maps (batch, contexts) to scores [contexts, width]; decoders read it directly instead.

    The parameters `W` and `scale` are the averaged weights in 8 bits. They are what predicts and
    what is saved. Training works on float weights beside them, updated sparsely, not through an
    optimizer, and starts from the parameters; `sums` has its past steps, roughly.
    """

    _resumed = False

    def __init__(self, name: str, context: Context, templates: Sequence[str], bits: int) -> None:
        for template in templates:
            parse_template(template, context)
        self.context = context
        self._compiled: CompiledTemplates | None = None
        self._weights: np.ndarray | None = None
        self._traces = np.empty(0, dtype=np.float32)
        self._clock = 0
        self._stale = False
        self._version = object()
        attrs = {"templates": list(templates), "bits": bits, "width": 0}
        params: dict[str, Any] = {"W": None, "scale": None, "sums": None}
        super().__init__(name, _score_contexts, attrs=attrs, params=params, ops=NumpyOps())

    @property
    def columns_read(self) -> set[str]:
        atoms = (parse_template(template, self.context) for template in self.attrs["templates"])
        return {atom.column for template in atoms for atom in template if atom.column}

    def allocate(self, width: int) -> None:
        self.attrs["width"] = width
        self.set_param("W", np.zeros((1 << self.attrs["bits"]) + width, dtype=np.int8))
        self.set_param("scale", np.ones(1, dtype=np.float32))

    def widen(self, width: int) -> None:
        """Rows overlap, so longer ones need only a few more cells at the end of the table."""
        more = (0, width - self.attrs["width"])
        if self._weights is not None:
            self._weights, self._traces = (
                np.pad(self._weights, more),
                np.pad(self._traces, (more, (0, 0))),
            )
        packed: Any = super().get_param("W")
        super().set_param("W", _on_huge_pages(np.pad(packed, more)))
        self.attrs["width"], self._version = width, object()

    def restart_average(self) -> None:
        """Go on from the averaged weights, so that what is learned next is not diluted."""
        if self._weights is not None:
            self._weights -= self._traces[:, 2] / np.float32(max(self._clock, 1))
            self._traces[:, 2], self._clock = 0, 0

    def settle(self) -> None:
        """Keep the averaged weights, and nothing that further training would go on from."""
        if self.attrs["width"]:
            self.set_param("W", self.get_param("W"))

    def round(self, step: float) -> None:
        """To multiples of `step` times their usual size."""
        if self.attrs["width"] and (weights := self.get_param("W").astype(np.float32)).any():
            unit = max(step * float(np.sqrt(np.mean(weights[weights != 0] ** 2))), 1)
            self.set_param("W", np.rint(weights / unit).astype(np.int8))
            self.rescale(unit)

    def rescale(self, factor: float) -> None:
        if self.attrs["width"]:
            self.set_param("scale", self.get_param("scale") * np.float32(factor))

    def bind(self, columns: Columns) -> None:
        self._compiled = compile_templates(self.attrs["templates"], self.context, columns)
        self._version = object()

    def get_param(self, name: str) -> Any:
        if name == "sums" and self._weights is not None:
            super().set_param(name, pack_sums(self._traces[:, 1]))
        elif self._stale:
            with _PACKING:
                self._pack()
        return super().get_param(name)

    def set_param(self, name: str, value: Any) -> None:
        self._weights, self._clock, self._stale, self._resumed = None, 0, False, False
        if name == "W" and value is not None:
            value = _on_huge_pages(value)
            super().set_param("sums", _NO_SUMS)
        super().set_param(name, value)
        self._version = object()

    def _pack(self) -> None:
        if not self._stale or self._weights is None:
            return
        average = self._traces[:, 2] / np.float32(-max(self._clock, 1))
        average += self._weights
        scale = max(float(average.max()), -float(average.min()), 1e-6) / 127
        average /= scale
        super().set_param("W", _on_huge_pages(np.rint(average, out=average).astype(np.int8)))
        super().set_param("scale", self.ops.asarray1f([scale]))
        self._stale = False

    def source(self, training: bool) -> TableSource:
        if self._compiled is None:
            raise ValueError(f"The weight table '{self.name}' has not been initialized.")
        shape = (self._compiled, self.attrs["bits"], self.attrs["width"])
        if not training:
            scale = float(self.get_param("scale")[0])
            if not 0 < scale < 1e6:
                raise ValueError(f"The weight table '{self.name}' has an impossible scale.")
            return TableSource(*shape, self.get_param("W"), scale)
        if self._weights is None:
            sums = self.get_param("sums") if self.has_param("sums") else None
            self._weights = self.get_param("W") * self.get_param("scale")
            self._traces = np.zeros((len(self._weights), 3), dtype=np.float32)
            if self._weights.any():
                self._resumed = True
                self._traces[:, 1] = restore_sums(sums, self._weights)
        return TableSource(*shape, self._weights, 1.0, self._traces)


@contextmanager
def _learning(
    tables: Sequence[HashedTable], seed: int | None = None, **options: Any
) -> Iterator[Tables]:
    sources = {table.name: table.source(training=True) for table in tables}
    clock = max(table._clock for table in tables)
    # NumPy's global generator is the one that spaCy seeds.
    seed = int(np.random.randint(1 << 31)) if seed is None else seed
    if any(table._resumed for table in tables):
        options["adaptive"] = True
    opened = Tables(sources, True, seed=seed, clock=clock, **options)
    try:
        yield opened
    finally:
        for table in tables:
            table._clock, table._stale, table._version = opened.clock, True, object()


def _score_contexts(
    table: Any, inputs: tuple[Batch, np.ndarray], is_train: bool
) -> tuple[np.ndarray, Callable]:
    def backprop(d_scores: np.ndarray) -> tuple[Batch, np.ndarray]:
        with _learning([table], rate=1.0) as tables:
            tables.learn_contexts(table.name, *inputs, -d_scores)
        return inputs

    opened = Tables({table.name: table.source(is_train)}, is_train)
    return opened.score_contexts(table.name, *inputs), backprop


def _on_huge_pages(array: np.ndarray) -> Any:
    """Random reads are faster from huge pages, which NumPy asks for only from 4 MB up."""
    return array if array.nbytes < _HUGE_PAGE // 4 else aligned_copy(array, _HUGE_PAGE)


class LinearModel(Model):
    """Named `HashedTable` layers. Maps (table name, batch, contexts) to that table's scores."""

    def __init__(self, name: str, tables: Sequence[HashedTable], learn_rate: float) -> None:
        if not learn_rate > 0:
            raise ValueError(f"The model's `learn_rate` must be above 0, not {learn_rate}.")
        self.learn_rate = learn_rate
        super().__init__(name, _score_table, layers=list(tables), ops=NumpyOps())

    @property
    def tables(self) -> dict[str, HashedTable]:
        return {layer.name: layer for layer in self.layers if isinstance(layer, HashedTable)}

    @property
    def columns_read(self) -> set[str]:
        return {column for table in self.tables.values() for column in table.columns_read}

    @property
    def shapes(self) -> dict[str, Shape]:
        return {name: (t.attrs["templates"], t.attrs["bits"]) for name, t in self.tables.items()}

    def reshape(self, shapes: Mapping[str, Shape]) -> None:
        """Call `allocate` next."""
        for name, (templates, bits) in shapes.items():
            self.tables[name].attrs.update(templates=list(templates), bits=bits)

    def allocate(self, widths: Mapping[str, int], columns: Columns) -> None:
        """Start the named tables from zero. The others stay out of use and take no room."""
        for name, table in self.tables.items():
            if name in widths:
                table.allocate(widths[name])
            else:
                table.attrs["width"], table._version = 0, object()
        self.bind(columns)

    def bind(self, columns: Columns) -> None:
        """Compile the templates, and check that the weights fit them."""
        for table in self._in_use(()):
            table.bind(columns)
        self.open()

    def _in_use(self, names: Sequence[str]) -> list[HashedTable]:
        tables = self.tables
        return [tables[name] for name in names or tables if tables[name].attrs["width"]]

    @cached_property
    def _opened(self) -> _Opened:
        return _Opened()

    def open(self, *names: str) -> Tables:
        """The named tables (by default all that are in use), for prediction."""
        opened = self._opened.tables
        versions = [getattr(layer, "_version", None) for layer in self.layers]
        if names not in opened or opened[names][0] != versions:
            tables = self._in_use(names)
            opened[names] = versions, Tables({table.name: table.source(False) for table in tables})
        return opened[names][1]

    @contextmanager
    def learning(
        self,
        *names: str,
        dropout: float,
        rate: float | None = None,
        adaptive: bool = True,
        seed: int | None = None,
    ) -> Iterator[Tables]:
        """The named tables, for one decoder to train. `adaptive` steps are AdaGrad's."""
        options = {"rate": rate or self.learn_rate, "adaptive": adaptive, "dropout": dropout}
        with _learning(self._in_use(names), seed, **options) as tables:
            yield tables


def _score_table(model: Any, inputs: tuple[str, Batch, np.ndarray] | list, is_train: bool) -> Any:
    if isinstance(inputs, list):
        return predict_docs(model, inputs, is_train)
    return model.tables[inputs[0]](inputs[1:], is_train)


def check_bits(table_bits: int) -> int:
    if not MIN_BITS <= table_bits <= MAX_BITS:
        raise ValueError(
            f"The model's `table_bits` must be from {MIN_BITS} to {MAX_BITS}, not {table_bits}."
        )
    return table_bits
