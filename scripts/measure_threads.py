"""Wall-clock speed of pipelines with `n_threads` 1 and 2, and whether the output is the same."""

import argparse
import time
from pathlib import Path

import spacy
from measure_calls import spread
from spacy.language import Language

from spacy_depalgos._training.data.corpus import make_example
from spacy_depalgos.treebank.docs import read_docs


def with_threads(model: Path, count: int) -> Language:
    components = spacy.util.load_config(model / "config.cfg")["components"]
    threaded = [name for name, settings in components.items() if "n_threads" in settings]
    return spacy.load(model, config={f"components.{name}.n_threads": count for name in threaded})


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("models", nargs="+", type=Path, help="folders")
    cli.add_argument("--rounds", type=int, default=7)
    options = cli.parse_args()
    for model in options.models:
        pipelines = [with_threads(model, count) for count in (1, 2)]
        inputs = [
            [make_example(doc).predicted for doc in read_docs(options.treebank, nlp.vocab)]
            for nlp in pipelines
        ]
        ratios, outputs = [], set()
        for _ in range(options.rounds):
            seconds = []
            for nlp, words in zip(pipelines, inputs):
                docs = [doc.copy() for doc in words]
                start = time.perf_counter()
                docs = list(nlp.pipe(docs, batch_size=64))
                seconds.append(time.perf_counter() - start)
                outputs.add(b"".join(doc.to_array(["HEAD", "DEP"]).tobytes() for doc in docs))
            ratios.append(seconds[0] / seconds[1])
        verdict = "the same output" if len(outputs) == 1 else "DIFFERENT OUTPUT"
        print(f"{model}: {spread(ratios, '.2f')} times as fast, {verdict}", flush=True)


if __name__ == "__main__":
    main()
