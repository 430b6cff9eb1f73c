"""Training examples from treebanks, and the batcher that the linear components train with."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..._docs.attributes import copy_attributes
from ..._docs.conventions import ATTRIBUTES
from ..._docs.sentences import sentence_starts, set_starts
from ...treebank.docs import read_docs

Reader = Callable[[Language], Iterator[Example]]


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
        set_starts(doc, sentence_starts(gold))
    return Example(doc, gold)


def tagged_examples(nlp: Language, gold: Iterable[Doc], parsers: Iterable[str]) -> list[Example]:
    """Examples whose inputs have been through all the pipeline but these parsers."""
    examples = [make_example(doc) for doc in gold]
    # One that tags too must run, for the sake of any parser after it.
    skipped = [name for name in parsers if "token.tag" not in nlp.get_pipe_meta(name).assigns]
    docs = nlp.pipe((example.predicted for example in examples), disable=skipped)
    return [Example(doc, example.reference) for example, doc in zip(examples, docs)]


def cached_reader(path: Path | None, read: Callable[[Path, Vocab], Iterable[Example]]) -> Reader:
    """Training reads each corpus many times. It copies the inputs before it annotates them."""
    cache: list[Example] = []

    def read_again(nlp: Language) -> Iterator[Example]:
        if path is None:
            raise ValueError("A corpus has no path. Pass --paths.train (or .gold) and --paths.dev.")
        if not cache or cache[0].reference.vocab is not nlp.vocab:
            cache[:] = read(path, nlp.vocab)
        return (Example(example.predicted, example.reference) for example in cache)

    return read_again


@registry.readers("spacy_depalgos.Corpus.v1")
def create_corpus(
    path: Path | None,
    keep_tags: bool = False,
    keep_sentences: bool = True,
    encoding: str | None = None,
    skip_invalid: bool = False,
) -> Reader:
    """Read a treebank, a .spacy file or a folder of them. `keep_tags` suits jackknifed data."""

    def read(source: Path, vocab: Vocab) -> Iterator[Example]:
        for doc in read_docs(source, vocab, encoding=encoding, skip_invalid=skip_invalid):
            yield make_example(doc, keep_tags=keep_tags, keep_sentences=keep_sentences)

    return cached_reader(path, read)


def _one_batch(examples: Iterable[Example]) -> Iterator[list[Example]]:
    yield list(examples)


@registry.batchers("spacy_depalgos.batch_by_epoch.v1")
def create_epoch_batcher() -> Callable[[Iterable[Example]], Iterator[list[Example]]]:
    """One batch for each epoch. Linear components learn sentence by sentence within a batch, so
    this costs nothing, and `eval_frequency` then counts epochs on a treebank of any size."""
    return _one_batch
