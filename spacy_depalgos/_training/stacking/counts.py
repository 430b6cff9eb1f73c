"""The stages that count a dependency language model."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy.vocab import Vocab

from ..._io.files import list_entries
from ..._io.outputs import atomic_write
from ..._parsers.dlm.counts import Tally
from ..._parsers.dlm.events import LARGEST_ORDER
from ..._parsers.dlm.parses import read_parses
from ...treebank.docs import read_docs
from ..recipe.processes import run_module
from ..recipe.stages import Stage

_COUNTING_BYTES = 512 << 20


@dataclass(frozen=True, kw_only=True)
class CountText(Stage):
    """From the trees that a pipeline gives plain text."""

    raw: Path
    weights: Path  # the file of that pipeline's parser
    order: int
    scheduler: str = field(default="", compare=False)

    def run(self) -> None:
        options = ["--model", self.weights.parents[1], "--order", self.order]
        options += ["--input-format", "paragraphs"]
        options += ["--scheduler", self.scheduler] if self.scheduler else []
        run_module("spacy_depalgos", "dlm", "build", self.raw, "-o", self.output, *options)


@dataclass(frozen=True, kw_only=True)
class CountTrees(Stage):
    """From .spacy files or folders of them, without the Docs whose trees have gaps."""

    corpora: Sequence[Path]
    order: int = LARGEST_ORDER

    def run(self) -> None:
        files = [
            f for path in self.corpora for f in (list_entries(path) if path.is_dir() else [path])
        ]
        with (
            atomic_write(self.output) as output,
            TemporaryDirectory(dir=self.output.parent) as work,
        ):
            tally = Tally(Path(work), _COUNTING_BYTES)
            for file in files:
                docs = read_docs(file, Vocab())
                if whole := [
                    d for d in docs if len(d) and d.has_annotation("DEP", require_complete=True)
                ]:
                    tally.add(*read_parses(whole, str(file)).count_events(self.order), str(file))
            tally.write(output)
