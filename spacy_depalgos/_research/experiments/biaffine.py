"""Encoders for the biaffine parser on a dev set, each trained for the same CPU time.

Run it in the project folder, after the `jackknife` step, with OPENBLAS_NUM_THREADS=1.
"""

import argparse
import random
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import spacy
from spacy.training import Example
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed, load_config
from thinc.api import Adam, NumpyOps, set_current_ops

from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._network.optimizers.shampoo import create_shampoo
from ..._training.data.corpus import make_example
from ..._training.data.sentence_corpus import create_sentence_corpus
from ...treebank.docs import read_docs
from ...treebank.output import sentences_from_docs
from .tables import print_header, print_row

BATCH_WORDS, DROPOUT, LEARN_RATE, WARMUP_STEPS = 750, 0.15, 0.005, 10
WITH_ADAM = "BiLSTM, trained with Adam"


def variants(shipped: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Changes to the model of configs/biaffine.cfg."""
    embed = shipped["tok2vec"]
    convolution = {
        "@architectures": "spacy.MaxoutWindowEncoder.v2",
        "width": embed["width"],
        "window_size": 1,
        "maxout_pieces": 2,
        "depth": 4,
    }
    characters = {
        "@architectures": "spacy.CharacterEmbed.v2",
        "width": embed["width"],
        "rows": 5000,
        "nM": 16,
        "nC": 8,
        "include_static_vectors": False,
    }
    cnn = {"@architectures": "spacy.Tok2Vec.v2", "embed": embed, "encode": convolution}
    return {
        "BiLSTM over words, affixes and tags": {},
        "CNN over the same": {"lstm_depth": 0, "tok2vec": cnn},
        "BiLSTM over words and affixes": {"tok2vec": {**embed, "attrs": []}},
        "BiLSTM over words and characters": {"tok2vec": characters},
        WITH_ADAM: {},
    }


def endless_batches(examples: list[Example]) -> Iterator[list[Example]]:
    while True:
        yield from minibatch_by_words(random.sample(examples, len(examples)), BATCH_WORDS)


def train(parser: Any, optimizer: Any, examples: list[Example], seconds: float) -> int:
    """Return the number of words that there was time for."""
    parser.initialize(lambda: examples)
    start, words = time.process_time(), 0
    for step, batch in enumerate(endless_batches(examples), start=1):
        time_left = 1 - (time.process_time() - start) / seconds
        if time_left <= 0:
            break
        optimizer.learn_rate = LEARN_RATE * min(step / WARMUP_STEPS, time_left)
        parser.update(batch, drop=DROPOUT, sgd=optimizer)
        words += sum(map(len, batch))
    return words


def main(arguments: Sequence[str]) -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("--seconds", type=float, default=60)
    options = cli.parse_args(arguments)
    # So that spaCy's layers, like ours, multiply through NumPy.
    set_current_ops(NumpyOps(use_blis=False))
    corpus = Path("corpus", options.treebank)
    nlp = spacy.load(Path("training", options.treebank, "tagger", "model-best"))
    examples = list(
        create_sentence_corpus(corpus / "train.spacy", corpus / "jackknifed.spacy")(nlp)
    )
    gold = list(read_annotated(corpus / "dev.spacy"))
    inputs = (make_example(doc).predicted for doc in read_docs(corpus / "dev.spacy", nlp.vocab))
    docs = list(nlp.pipe(inputs))
    shipped = load_config("configs/biaffine.cfg")["components"]["parser"]["model"]
    print_header("Encoder", "thousand words seen", "UAS", "LAS")
    for name, changes in variants(shipped).items():
        fix_random_seed(0)
        parser: Any = nlp.create_pipe("depalgos_biaffine", config={"model": {**shipped, **changes}})
        optimizer = Adam(beta2=0.99, grad_clip=0.0) if name == WITH_ADAM else create_shampoo()
        words = train(parser, optimizer, examples, options.seconds)
        scores = Evaluation(gold, sentences_from_docs(parser.pipe(docs))).scores()
        print_row(name, round(words / 1000), scores["uas"], scores["las"])
