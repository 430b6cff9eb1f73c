"""Nivre's (2009) experiments on a dev set: transitions per word, and crossing arcs found.

Run it in the project folder, after the `jackknife` step.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_depalgos._decoders import swap, swap_oracle
from spacy_depalgos.pipeline.gold import Gold
from spacy_depalgos.treebank.annotate import predict_sentences
from spacy_depalgos.treebank.corpus import make_example
from spacy_depalgos.treebank.docs import read_docs
from spacy_depalgos.treebank.scoring import Evaluation
from spacy_depalgos.treebank.systems import read_annotated

VARIANTS: dict[str, dict[str, Any]] = {
    "swapping, lazy oracle": {},
    "swapping, eager oracle": {"oracle": "eager"},
    "no swapping, lifted trees": {"swapping": False},
}


def transitions(parser: Any, examples: list[Example]) -> str:
    """For the oracle and the parser: transitions per word, and how well a line fits them."""
    settings = parser.settings
    gold = Gold(examples, parser._columns.attributes, settings.max_length)
    batch = parser._encode(gold.layout)
    gold.complete(batch, None, not settings.swapping)
    _, oracle = swap_oracle.derive(batch, gold.heads, settings.swapping, settings.oracle == "lazy")
    _, parsed = swap.parse(parser.model.open(), batch, 1, settings.beam_width, settings.swapping)
    return " | ".join(
        f"{counts.sum() / batch.n_words:.3f} ({np.corrcoef(batch.lengths, counts)[0, 1]:.3f})"
        for counts in (oracle, parsed)
    )


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank")
    cli.add_argument("--beam-width", type=int, default=8)
    cli.add_argument("--epochs", type=int, default=13)
    options = cli.parse_args()
    corpus = Path("corpus", options.treebank)
    gold = list(read_annotated(corpus / "dev.spacy"))
    print("| | oracle, transitions per word (r) | parser | UAS | LAS | crossing arcs found |")
    print("|---|---:|---:|---:|---:|---:|")
    for name, settings in VARIANTS.items():
        fix_random_seed(0)
        nlp = spacy.load(Path("training", options.treebank, "tagger", "model-best"))
        dev = [make_example(doc) for doc in read_docs(corpus / "dev.spacy", nlp.vocab)]
        list(nlp.pipe(example.predicted for example in dev))
        docs = read_docs(corpus / "jackknifed.spacy", nlp.vocab)
        train = [make_example(doc, keep_tags=True) for doc in docs]
        config = {"beam_width": options.beam_width, **settings}
        parser: Any = nlp.add_pipe("depalgos_swap", config=config)
        parser.initialize(train.copy)
        for _ in range(options.epochs):
            parser.update(train, drop=0.15)
        scores = Evaluation(gold, predict_sentences(nlp, gold)).scores()
        cells = " | ".join(f"{scores[key] or 0:.2f}" for key in ("uas", "las", "crossing"))
        print(f"| {name} | {transitions(parser, dev)} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
