"""The mean of a network and the one that it started from (Wortsman and others 2022).

A round on little text forgets some of what the rounds before it taught. Going a part of the way
back undoes most of that, and little of what was learned.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spacy

from ..._catalog.algorithms import PARSER
from ..._io.outputs import atomic_folder
from ..._network.resizing import move_towards
from ..recipe.stages import Stage
from .calibrating import calibrate_folder


@dataclass(frozen=True, kw_only=True)
class AverageNetworks(Stage):
    trained: Path
    start: Path
    share: float  # of the start's weights
    treebank: Path
    dev: Path

    def run(self) -> None:
        nlp = spacy.load(self.trained)
        parser: Any = nlp.get_pipe(PARSER)
        start: Any = spacy.load(self.start).get_pipe(PARSER)
        move_towards(parser.model, start.model, self.share)
        parser.network.changed()
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)
        calibrate_folder(self.output, self.dev, treebank=self.treebank)
