"""A spaCy pipeline and a UDPipe model, each run on gold words and as a command on raw text."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._catalog.loading import load_pipeline
from ..._docs.attributes import copy_attributes
from ...treebank.conllu import sentences_from_text
from ...treebank.docs import words_doc
from ...treebank.output import sentences_from_docs
from ...treebank.sentence import Sentence

SENTENCES_PER_DOC = 10
TAGS = ["TAG", "POS", "MORPH"]
# It imports nothing of ours, so that UDPipe does not pay for spaCy's start-up.
_UDPIPE_COMMAND = """
import sys
from pathlib import Path
from ufal.udpipe import Model, Pipeline
model, text, output = Model.load(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3])
pipeline = Pipeline(model, "tokenize", Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu")
output.write_text(pipeline.process(text.read_text("utf-8")), "utf-8")
"""


def open_system(model: Path) -> "SpacySystem | UDPipeSystem":
    return UDPipeSystem(model) if model.suffix == ".udpipe" else SpacySystem(model)


def timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    start = time.process_time()
    result = work(*arguments)
    return result, time.process_time() - start


class SpacySystem:
    def __init__(self, path: Path) -> None:
        self.path, self.nlp = path, load_pipeline(str(path))
        self.taggers = [
            name
            for name in self.nlp.pipe_names
            if {"token.tag", "token.pos"} & set(self.nlp.get_pipe_meta(name).assigns)
        ]

    def settings(self) -> Any:
        return self.nlp.config.interpolate()["components"]

    def run(self, gold: list[Sentence]) -> tuple[list[Sentence], float, float]:
        """The output, and the CPU seconds with and without tagging."""
        groups = [gold[i : i + SENTENCES_PER_DOC] for i in range(0, len(gold), SENTENCES_PER_DOC)]
        plain, tagged = ([words_doc(group, self.nlp.vocab) for group in groups] for _ in range(2))
        docs, whole = timed(list, self.nlp.pipe(plain, batch_size=64))
        if "parser" in self.taggers:  # One network does both.
            return list(sentences_from_docs(docs)), whole, whole
        for doc, parsed in zip(tagged, docs):
            copy_attributes(parsed, doc, TAGS)
        _, parsing = timed(list, self.nlp.pipe(tagged, batch_size=64, disable=self.taggers))
        return list(sentences_from_docs(docs)), whole, parsing

    def command(self, text: Path, output: Path) -> list[str] | None:
        options = ["--input-format", "text", "--model", self.path, "--output", output]
        return [sys.executable, "-m", "spacy_depalgos", "parse", *map(str, (text, *options))]


class UDPipeSystem:
    def __init__(self, path: Path) -> None:
        from ufal import udpipe

        self.udpipe, self.model = udpipe, udpipe.Model.load(str(path))
        self.path, self.notes = path, path.with_suffix(".json")
        if self.model is None:
            sys.exit(f"{path} is not a UDPipe model.")

    def settings(self) -> Any:
        if self.notes.exists():
            return json.loads(self.notes.read_text())
        return "a ready model; UDPipe does not store its training options"

    def run(self, gold: list[Sentence]) -> tuple[list[Sentence], float, float]:
        pipeline = self.udpipe.Pipeline
        on, off = pipeline.DEFAULT, pipeline.NONE
        text = "".join("".join(word.form + "\n" for word in item.words) + "\n" for item in gold)
        tagged, tagging = timed(pipeline(self.model, "vertical", on, off, "conllu").process, text)
        parsed, parsing = timed(pipeline(self.model, "conllu", off, on, "conllu").process, tagged)
        return list(sentences_from_text(parsed, "UDPipe's output")), tagging + parsing, parsing

    def command(self, text: Path, output: Path) -> list[str] | None:
        """None if the model has no tokenizer."""
        if self.model.newTokenizer(self.model.DEFAULT) is None:
            return None
        return [sys.executable, "-c", _UDPIPE_COMMAND, *map(str, (self.path, text, output))]
