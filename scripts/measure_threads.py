"""Wall-clock speed of pipelines with `n_threads` 1 and 2, and whether the output is the same."""

import argparse
import time

import spacy

from spacy_depalgos._training.corpus import make_example
from spacy_depalgos.treebank.docs import read_docs


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("models", nargs="+")
    cli.add_argument("--rounds", type=int, default=7)
    options = cli.parse_args()
    for model in options.models:
        pipelines = [
            spacy.load(model, config={f"components.{n}.n_threads": k for n in ("tagger", "parser")})
            for k in (1, 2)
        ]
        inputs = [
            [make_example(doc).predicted for doc in read_docs(options.treebank, nlp.vocab)]
            for nlp in pipelines
        ]
        best, outputs = [float("inf")] * 2, set()
        for _ in range(options.rounds):
            for index, nlp in enumerate(pipelines):
                docs = [doc.copy() for doc in inputs[index]]
                start = time.perf_counter()
                docs = list(nlp.pipe(docs, batch_size=64))
                best[index] = min(best[index], time.perf_counter() - start)
                outputs.add(b"".join(doc.to_array(["HEAD", "DEP"]).tobytes() for doc in docs))
        verdict = "the same output" if len(outputs) == 1 else "DIFFERENT OUTPUT"
        print(f"{model}: {best[0] / best[1]:.2f} times as fast, {verdict}", flush=True)


if __name__ == "__main__":
    main()
