import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import numpy as np
import srsly
from typer import Argument, Option, Typer

from .._catalog.ready import portable_name
from .._core.threads import count_cores
from .._io.files import STANDARD_STREAM
from .._io.locks import lock_output
from .._io.outputs import atomic_write, check_outputs, is_stream
from .._parsers.dlm.component import MIN_COUNT
from .._parsers.dlm.counts import RECORD, CountsFile, Description, Tally
from .._parsers.dlm.events import HISTORY_SHIFT, LARGEST_ORDER, UNITS
from .._parsers.dlm.model import BUCKET_NAMES, build_buckets, read_events
from .._parsers.dlm.parses import event_key
from .._shards.counting import CountJob
from .._shards.formats import InputFormat
from .._shards.inputs import Inputs
from .._shards.runner import ShardedRun
from ..treebank.conllu import InvalidSentences
from ._options import Encoding, Progress, Scheduler, SkipInvalid

dlm = Typer(help="Build, merge and query dependency language models.", no_args_is_help=True)

Output = Annotated[Path, Option("--output", "-o", help="The DLM file to write.")]
Memory = Annotated[int, Option(metavar="MB", min=1, help="The most memory that counts may take.")]
_MEMORY = 512


class Side(str, Enum):
    left = "left"
    right = "right"


@dlm.command()
def build(
    files: Annotated[list[Path], Argument(help="Treebanks, .spacy files, text, or folders.")],
    output: Output,
    model: Annotated[
        str | None, Option("--model", "-m", help="The pipeline that parses plain text.")
    ] = None,
    order: Annotated[
        int, Option(metavar="N", min=1, max=LARGEST_ORDER, help="Count all orders up to this.")
    ] = 3,
    input_format: Annotated[
        InputFormat | None,
        Option(help="As for `parse`. Default: conllu for treebank files, else paragraphs."),
    ] = None,
    memory: Memory = _MEMORY,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
    workers: Annotated[
        int | None, Option(help="Number of local worker processes. Default: one for each core.")
    ] = None,
    scheduler: Scheduler = None,
    progress: Progress = None,
) -> None:
    """Count the events of parsed files, or of plain text that --model parses."""
    inputs = Inputs(
        files,
        input_format,
        text_format=InputFormat.paragraphs,
        encoding=encoding,
        skip_invalid=skip_invalid,
    )
    name = portable_name(model) if model else None
    check_outputs({"--output": output}, inputs.files)
    if workers is None:
        workers = 1 if scheduler else count_cores()
    invalid = InvalidSentences(skip_invalid)
    with (
        ShardedRun(output, workers=workers, scheduler=scheduler, progress=progress) as run,
        _tally(output, memory) as tally,
    ):
        job = CountJob(order, name, run.version_of(name) if name else "", skip_invalid)
        for result in run.map(job, inputs, key=repr(job)):
            origin, description, data, skipped = srsly.msgpack_loads(result)
            tally.add(Description(*description), np.frombuffer(data, dtype=RECORD), origin)
            invalid.add(*skipped)
    invalid.warn()


@dlm.command()
def merge(
    files: Annotated[list[Path], Argument(help="DLM files of the same order.")],
    output: Output,
    memory: Memory = _MEMORY,
) -> None:
    """Add up DLMs, which gives exactly the DLM of all their text."""
    # The output may be one of the inputs: that adds the others to it.
    check_outputs({"--output": output})
    with lock_output(output), _tally(output, memory) as tally:
        for file in files:
            tally.add_file(CountsFile(file))


@dlm.command()
def lookup(
    file: Annotated[Path, Argument(help="A DLM file.")],
    children: Annotated[
        list[str], Argument(help="The children on one side, from the head out to the new one.")
    ],
    head: Annotated[str | None, Option(help="Default: the root of the sentence.")] = None,
    side: Annotated[Side, Option(help="The side of the head that they are on.")] = Side.right,
    order: Annotated[
        int | None, Option(metavar="N", min=1, help="Default: the highest in the file.")
    ] = None,
    unit: Annotated[str, Option(help=f"One of {', '.join(UNITS)}.")] = UNITS[0],
    min_count: Annotated[int, Option(min=1, help="Rarer events count as unseen.")] = MIN_COUNT,
) -> None:
    """Print an event's count, probability and bucket as JSON."""
    counts = CountsFile(file)
    level = (unit, order or counts.description.order)
    counts.require([level])
    if head is None and (side is Side.left or len(children) > 1):
        raise ValueError("the root has one child, on its right; name another head with --head")
    # A file that release 1 counted has each word in its own typography.
    keys = [event_key(level, head, children, side is Side.right, plain) for plain in (False, True)]
    tallies = {key: _count_event(counts, level, key) for key in dict.fromkeys(keys)}
    key = keys[0] if tallies[keys[0]][0] else keys[1]
    count, history_count = tallies[key]
    [bucket] = build_buckets(counts, [level], min_count).look_up([key])
    found = {"count": count, "history_count": history_count}
    probability = count / max(history_count, 1)
    print(srsly.json_dumps({**found, "probability": probability, "bucket": BUCKET_NAMES[bucket]}))


def _count_event(counts: CountsFile, level: tuple[str, int], key: int) -> tuple[int, int]:
    """How often the event was seen, and how often its history was."""
    count = history_count = 0
    for events in read_events(counts, [level], 1):
        count += int(events.counts[events.keys == key].sum())
        same_history = events.keys >> HISTORY_SHIFT == key >> HISTORY_SHIFT
        history_count += int(events.counts[same_history].sum())
    return count, history_count


@contextmanager
def _tally(output: Path, megabytes: int) -> Iterator[Tally]:
    """A Tally that is written to `output` if the block ends well."""
    if str(output) == STANDARD_STREAM:
        raise ValueError("a DLM cannot go to standard output; name a file with --output")
    # Beside the output, because the system's temporary folder may be held in memory.
    folder = None if is_stream(output) else output.resolve().parent
    with atomic_write(output) as file, TemporaryDirectory(prefix=".dlm-", dir=folder) as scratch:
        tally = Tally(Path(scratch), megabytes << 20)
        yield tally
        if not tally.description.words:
            raise ValueError("the input has no words; give parsed files, or text and --model")
        tally.write(file)
    print(f"{output}: counts of {tally.description.words:,} words", file=sys.stderr)
