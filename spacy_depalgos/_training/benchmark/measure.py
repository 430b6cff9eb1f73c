"""Measures one model in this process, and prints the figures as JSON.

The arguments are a test file, a model and a number of rounds; with none, it measures the rates of
the matrix libraries. The model gets gold words and sentences. Speeds are the best of the rounds.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from thinc.api import NumpyOps

from ..._core.layout import copy_attributes
from ..._evaluation.scoring import Evaluation
from ...treebank.conllu import read_sentences, sentences_from_text
from ...treebank.docs import words_doc
from ...treebank.output import sentences_from_docs
from ...treebank.sentence import Sentence

SENTENCES_PER_DOC = 10
TAGS = ["TAG", "POS", "MORPH"]


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    result = work(*arguments)
    return result, time.process_time() - start


def peak_megabytes() -> float:
    # On Linux, getrusage would count the peak of the process that started this one.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


class SpacySystem:
    def __init__(self, path: Path) -> None:
        self.nlp = spacy.load(path)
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
        for doc, parsed in zip(tagged, docs):
            copy_attributes(parsed, doc, TAGS)
        _, parsing = timed(list, self.nlp.pipe(tagged, batch_size=64, disable=self.taggers))
        return list(sentences_from_docs(docs)), whole, parsing


class UDPipeSystem:
    def __init__(self, path: Path) -> None:
        from ufal import udpipe

        self.udpipe, self.model = udpipe, udpipe.Model.load(str(path))
        self.notes = path.with_suffix(".json")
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


def measure(test: Path, model: Path, rounds: int) -> dict[str, Any]:
    gold = [Sentence([], item.words) for item in read_sentences(test)]
    start = time.perf_counter()
    system = UDPipeSystem(model) if model.suffix == ".udpipe" else SpacySystem(model)
    load_seconds = time.perf_counter() - start
    outputs, whole, parsing = zip(*(system.run(gold) for _ in range(rounds)))
    scores = Evaluation(gold, outputs[0]).scores()
    words = sum(len(item.words) for item in gold)
    files = [model] if model.is_file() else [file for file in model.rglob("*") if file.is_file()]
    return {
        "uas": scores["uas"],
        "las": scores["las"],
        "words_per_second": words / min(whole),
        "words_per_second_without_tagging": words / min(parsing),
        "load_seconds": load_seconds,
        "megabytes": sum(file.stat().st_size for file in files) / 1e6,
        "peak_megabytes": peak_megabytes(),
        "settings": system.settings(),
    }


def matrix_rates() -> dict[str, float]:
    """GFLOPS of Thinc's BLIS, which spaCy's networks use, and of NumPy: BLIS suits few CPUs."""
    left, right = np.ones((2, 768, 768), dtype=np.float32)
    rates = {}
    for name, multiply in (("Thinc's BLIS", NumpyOps().gemm), ("NumPy", np.matmul)):
        start = time.process_time()
        for _ in range(20):
            multiply(left, right)  # type: ignore[operator]
        rates[name] = round(20 * 2 * 768**3 / (time.process_time() - start) / 1e9, 1)
    return rates


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))))
    else:
        print(json.dumps(matrix_rates()))
