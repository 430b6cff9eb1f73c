"""Raw text for the DLM experiments: parsed once, then counted for each amount."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import srsly

from ..._core.arrays import Batch
from ..._core.loading import pipeline_version, portable_name
from ..._core.outputs import atomic_write
from ..._linear.columns import FIXED
from ..._parsers.dlm.counts import Tally
from ..._parsers.dlm.events import LARGEST_ORDER
from ..._parsers.dlm.parses import Parses
from ..._shards.counting import CountJob
from ..._shards.inputs import InputFormat, Inputs, Shard
from ..._shards.runner import ShardedRun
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


def parse_text(raw_dir: Path, baseline: str, output: Path, workers: int) -> None:
    name = portable_name(baseline)
    job = _KeepParses(LARGEST_ORDER, name, pipeline_version(name))
    inputs = Inputs([raw_dir], text_format=InputFormat.paragraphs)
    with ShardedRun(output, workers=workers) as run, atomic_write(output) as file:
        file.write(srsly.msgpack_dumps(list(filter(None, run.map(job, inputs, key=repr(job))))))


def count_text(parsed: Path, output: Path, order: int, every: int) -> None:
    """Count one shard in `every`, which keeps the mix of sources."""
    with atomic_write(output) as file, TemporaryDirectory(dir=output.parent) as scratch:
        tally = Tally(Path(scratch), _MEMORY)
        for shard in srsly.msgpack_loads(parsed.read_bytes())[::every]:
            columns, offsets, heads, tags = srsly.msgpack_loads(shard)
            words = np.zeros((len(columns), len(FIXED)), dtype=np.uint32)
            words[:, _COLUMNS] = columns
            tally.add(*Parses(Batch(words, offsets), heads, tags).count_events(order), str(parsed))
        tally.write(file)
