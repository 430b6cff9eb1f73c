"""A small network with the weights that the algorithms add to it."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import spacy
from small_parsers import SMALL, SMALL_NEURAL
from spacy.util import minibatch
from support import demo_examples, fit

from spacy_depalgos._network.optimizers.shampoo import create_shampoo
from spacy_depalgos._training.recipe.stages import Recipe
from spacy_depalgos._training.stacking.corrections import StackAlgorithms
from spacy_depalgos._training.stacking.counts import CountTrees
from spacy_depalgos.treebank.docs import write_docs

MAX_BYTES = 60_000


@cache
def stacked_folder():
    """Shared between tests: do not change it."""
    work = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, work, ignore_errors=True)
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_senter", "senter", config={"model": SMALL})
    nlp.add_pipe("depalgos_neural", "parser", config={"model": SMALL_NEURAL})
    examples, optimizer = demo_examples(nlp), create_shampoo(0.01)
    fit(nlp, examples, 0)
    for batch in minibatch(examples * 25, 4):
        nlp.update(batch, sgd=optimizer, drop=0.1)
    nlp.to_disk(pipeline := work / "pipeline")
    train, dev, counts = (work / name for name in ("train.spacy", "dev.spacy", "counts"))
    for file in (train, dev):
        write_docs((example.reference for example in demo_examples(nlp, file.stem)), file)
    given = {"train": train, "dev": dev, "counts": counts, "work": work / "algorithms"}
    output = pipeline / "parser" / "algorithms"
    stack = StackAlgorithms(output=output, pipeline=pipeline, max_bytes=MAX_BYTES, **given)
    Recipe([CountTrees(output=counts, corpora=[train], order=3), stack]).run()
    return pipeline
