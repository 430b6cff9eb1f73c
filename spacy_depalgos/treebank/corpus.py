"""Training examples from treebanks, and the batcher that the linear components train with."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..models.columns import ATTRIBUTES
from ..pipeline.layout import copy_attributes, write_attributes
from .docs import read_docs, sentence_starts


def make_example(gold: Doc, *, keep_tags: bool = False, keep_sentences: bool = True) -> Example:
    """An example whose input has the gold words and, if asked, the tags and sentence starts."""
    forms, spaces = gold.to_array(["ORTH", "SPACY"]).T.tolist()
    strings = gold.vocab.strings
    doc = Doc(gold.vocab, words=[strings[form] for form in forms], spaces=list(map(bool, spaces)))
    if keep_tags:
        names = [name for name in ATTRIBUTES if gold.has_annotation(name)]
        if names:
            copy_attributes(gold, doc, names)
    if keep_sentences and len(gold):
        starts = np.full(len(gold), -1)
        starts[sentence_starts(gold)] = 1
        write_attributes(doc, ["SENT_START"], starts)
    return Example(doc, gold)


@registry.readers("spacy_depalgos.Corpus.v1")
def create_corpus(
    path: Path | None,
    keep_tags: bool = False,
    keep_sentences: bool = True,
    encoding: str | None = None,
    skip_invalid: bool = False,
) -> Callable[[Language], Iterator[Example]]:
    """Read a treebank, a .spacy file or a folder of them. `keep_tags` suits jackknifed data."""
    if path is None:
        raise ValueError("A corpus has no path. Pass --paths.train and --paths.dev.")
    # Training reads each corpus many times. It copies the inputs before it annotates them.
    cache: list[Example] = []

    def read(nlp: Language) -> Iterator[Example]:
        if not cache or cache[0].reference.vocab is not nlp.vocab:
            cache[:] = [
                make_example(doc, keep_tags=keep_tags, keep_sentences=keep_sentences)
                for doc in read_docs(path, nlp.vocab, encoding=encoding, skip_invalid=skip_invalid)
            ]
        return (Example(example.predicted, example.reference) for example in cache)

    return read


def _one_batch(examples: Iterable[Example]) -> Iterator[list[Example]]:
    yield list(examples)


@registry.batchers("spacy_depalgos.batch_by_epoch.v1")
def create_epoch_batcher() -> Callable[[Iterable[Example]], Iterator[list[Example]]]:
    """One batch for each epoch. Linear components learn sentence by sentence within a batch, so
    this costs nothing, and `eval_frequency` then counts epochs on a treebank of any size."""
    return _one_batch
