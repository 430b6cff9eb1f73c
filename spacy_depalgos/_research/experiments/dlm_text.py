"""Raw text for the DLM experiments: parsed once, then counted for each amount."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import srsly

from ..._catalog.ready import portable_name
from ..._catalog.versions import pipeline_version
from ..._docs.arrays import Batch
from ..._io.outputs import atomic_write
from ..._linear.columns import FIXED
from ..._parsers.dlm.counts import Tally
from ..._parsers.dlm.events import LARGEST_ORDER
from ..._parsers.dlm.parses import Parses
from ..._shards.counting import CountJob
from ..._shards.inputs import InputFormat, Inputs, Shard
from ..._shards.runner import ShardedRun
from ..._training.recipe.stages import digest
from ...treebank.conllu import InvalidSentences

_COLUMNS = [FIXED.index("word"), FIXED.index("pos")]
_MEMORY = 1 << 30


@dataclass(frozen=True)
class _KeepParses(CountJob):
    def __call__(self, shard: Shard) -> bytes:
        parses = self.parses(shard, InvalidSentences(False))
        if parses is None:
            return b""
        batch, heads, tags = parses
        return srsly.msgpack_dumps([batch.words.take(_COLUMNS, 1), batch.offsets, heads, tags])


class ParsedText:
    """The text of `raw_dir` as one pipeline parses it. Taking one shard in `every` keeps the mix of
    sources; `step` is the smallest `every` that will be asked for, and divides the others."""

    def __init__(self, raw_dir: Path, model: str, folder: Path, workers: int, step: int = 1):
        self._raw_dir, self._model, self._workers = raw_dir, portable_name(model), workers
        self._step, self._version = step, pipeline_version(self._model)
        self._folder = folder / f"text-{digest([raw_dir], (self._version, step))[:12]}"

    def counts(self, every: int) -> Path:
        parsed, counts = self._folder / "parses.msgpack", self._folder / f"counts-{every}.dlm"
        self._folder.mkdir(parents=True, exist_ok=True)
        if not parsed.exists():
            self._parse(parsed)
        if not counts.exists():
            _count(parsed, counts, LARGEST_ORDER if every == 1 else 3, every // self._step)
        return counts

    def _parse(self, output: Path) -> None:
        job = _KeepParses(LARGEST_ORDER, self._model, self._version)
        inputs = _Sample([self._raw_dir], text_format=InputFormat.paragraphs)
        inputs.step = self._step
        with ShardedRun(output, workers=self._workers) as run, atomic_write(output) as file:
            file.write(srsly.msgpack_dumps(list(run.map(job, inputs, key=repr(job)))))


class _Sample(Inputs):
    step = 1

    def __iter__(self) -> Iterator[Shard]:
        return islice(super().__iter__(), 0, None, self.step)


def _count(parsed: Path, output: Path, order: int, every: int) -> None:
    with atomic_write(output) as file, TemporaryDirectory(dir=output.parent) as scratch:
        tally = Tally(Path(scratch), _MEMORY)
        for shard in filter(None, srsly.msgpack_loads(parsed.read_bytes())[::every]):
            columns, offsets, heads, tags = srsly.msgpack_loads(shard)
            words = np.zeros((len(columns), len(FIXED)), dtype=np.uint32)
            words[:, _COLUMNS] = columns
            tally.add(*Parses(Batch(words, offsets), heads, tags).count_events(order), str(parsed))
        tally.write(file)
