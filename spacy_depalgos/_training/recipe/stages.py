"""A recipe is a list of stages. Each is redone only when the content of its inputs has changed."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path

from ..._io.checksums import checksum
from ..._io.files import is_clutter


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Its fields are all that `run` may read. Every path among them is an input, unless it is one
    of the `outputs`. A field with `compare=False` has no effect on the result."""

    output: Path

    def run(self) -> None:
        raise NotImplementedError

    @property
    def outputs(self) -> list[Path]:
        return [self.output]

    @property
    def inputs(self) -> list[Path]:
        return [path for path in dict.fromkeys(_paths_in(self)) if path not in self.outputs]

    @property
    def digest(self) -> str:
        return digest(self.inputs, (type(self).__name__, _compared(self)), self.outputs)

    @property
    def stamp(self) -> Path:
        """The file that holds the digest of its last finished run."""
        return self.output.with_name(f".{self.output.name}.recipe")

    def make(self, redo: bool = False) -> None:
        """Run it, unless it is up to date."""
        wanted = self.digest
        is_whole = all(path.exists() for path in (*self.outputs, self.stamp))
        if is_whole and not redo and self.stamp.read_text("utf-8") == wanted:
            return
        self.stamp.unlink(missing_ok=True)
        print(f"\nMaking {self.output}", flush=True)
        self.run()
        self.stamp.write_text(wanted, "utf-8")


class Recipe:
    def __init__(self, stages: Iterable[Stage] = ()) -> None:
        self._stages: dict[Path, Stage] = {}
        for stage in stages:
            self.add(stage)

    def add(self, stage: Stage) -> Path:
        """Append the stage, unless it is there already, and return its output."""
        if self._stages.setdefault(stage.output, stage) != stage:
            raise ValueError(f"Two stages of the recipe would write {stage.output}.")
        return stage.output

    def __iter__(self) -> Iterator[Stage]:
        return iter(self._stages.values())

    def run(self, redo: Path | None = None) -> None:
        for stage in self:
            stage.make(redo=stage.output == redo)


def digest(inputs: Sequence[Path], settings: object, left_out: Sequence[Path] = ()) -> str:
    """Return text that changes with the settings and with the files' content, not their dates."""
    files = (
        file
        for path in inputs
        for file in [path, *sorted(path.rglob("*"))]
        if file.is_file() and not is_clutter(file) and file not in left_out
    )
    contents = [(str(file), checksum(file)) for file in files]
    return hashlib.sha256(ascii((settings, contents)).encode()).hexdigest()


def _compared(value: object) -> dict[str, object]:
    assert is_dataclass(value)
    return {entry.name: getattr(value, entry.name) for entry in fields(value) if entry.compare}


def _paths_in(value: object) -> Iterator[Path]:
    value = _compared(value) if is_dataclass(value) else value
    if isinstance(value, Path):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _paths_in(item)
