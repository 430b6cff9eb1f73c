"""Billions of multiply-adds a second: NumPy's at their best, each of our kernels', and those of a
whole neural parser. Run it with OMP_NUM_THREADS=1."""

import argparse
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from spacy_depalgos._catalog.loading import load_pipeline
from spacy_depalgos._network.kernels.products import KERNELS, Packed
from spacy_depalgos.treebank.docs import read_docs

ROUNDS = 7
LAYER = (256, 192, 384)  # words, inputs and outputs, as in an LSTM layer of the default network


def rate(work: Callable[[], object], multiply_adds: float, repeats: int = 1) -> str:
    seconds = []
    for _ in range(ROUNDS):
        start = time.process_time()
        for _ in range(repeats):
            work()
        seconds.append(time.process_time() - start)
    return f"{multiply_adds * repeats / min(seconds) / 1e9:.1f}"


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("model")
    options = cli.parse_args()
    random = np.random.default_rng(0)
    square = random.random((1024, 1024), dtype=np.float32)
    print("NumPy, float32:", rate(partial(np.matmul, square, square), 1024**3))
    inputs = square[: LAYER[0], : LAYER[1]].copy()
    for name, bits in product(KERNELS, (16, 8)):
        multiply = partial(Packed(square[: LAYER[1], : LAYER[2]], None, bits), inputs, name)
        print(f"{name}, {bits} bits:", rate(multiply, float(np.prod(LAYER)), 20))
    nlp = load_pipeline(options.model)
    parser: Any = nlp.get_pipe("parser")
    docs = list(read_docs(options.treebank, nlp.vocab))
    weights = sum(
        node.get_param(name).size
        for node in parser.model.walk()
        for name in node.param_names
        if name.endswith("weights")
    )
    work = weights * sum(map(len, docs))
    whole = rate(lambda: list(parser.pipe(docs, batch_size=64)), work)
    print(f"the whole parser, at {weights:,} a word:", whole)


if __name__ == "__main__":
    main()
