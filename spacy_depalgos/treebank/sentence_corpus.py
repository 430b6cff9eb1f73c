"""A corpus reader for neural training: one example for each sentence, so that batches mix well."""

from collections.abc import Callable, Iterator
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..models.columns import ATTRIBUTES
from ..pipeline.parse import ROOT_RELATIONS_KEY
from .docs import read_docs, sentence_starts

_GOLD_ATTRIBUTES: list[int | str] = [*ATTRIBUTES, "HEAD", "DEP"]


@registry.readers("spacy_depalgos.SentenceCorpus.v1")
def create_sentence_corpus(
    path: Path | None, tags_path: Path | None = None
) -> Callable[[Language], Iterator[Example]]:
    """Read gold annotation from `path`. The inputs get the tags of `tags_path`, if it is given:
    the same text, jackknifed."""
    if path is None:
        raise ValueError("A corpus has no path. Pass --paths.train and --paths.dev.")

    cache: list[Example] = []

    def read(nlp: Language) -> Iterator[Example]:
        if not cache or cache[0].reference.vocab is not nlp.vocab:
            pairs = _pair_docs(path, tags_path, nlp)
            cache[:] = [example for gold, tagged in pairs for example in _split(gold, tagged)]
        return (Example(example.predicted, example.reference) for example in cache)

    return read


def _pair_docs(
    path: Path, tags_path: Path | None, nlp: Language
) -> Iterator[tuple[Doc, Doc | None]]:
    tagged_docs = () if tags_path is None else read_docs(tags_path, nlp.vocab)
    for gold, tagged in zip_longest(read_docs(path, nlp.vocab), tagged_docs):
        if tags_path is not None and (
            gold is None
            or tagged is None
            or not np.array_equal(gold.to_array("ORTH"), tagged.to_array("ORTH"))
        ):
            raise ValueError(
                f"{tags_path} does not hold the same Docs as {path}. Make it again with "
                "`python -m spacy_depalgos jackknife`."
            )
        yield gold, tagged


def _split(gold: Doc, tagged: Doc | None) -> Iterator[Example]:
    if not len(gold):
        return
    words, spaces = [token.text for token in gold], gold.to_array("SPACY").astype(bool).tolist()
    annotation: Any = gold.to_array(_GOLD_ATTRIBUTES)
    tags: Any = None if tagged is None else tagged.to_array(list(ATTRIBUTES))
    for start, end in pairwise([*sentence_starts(gold), len(gold)]):
        doc, reference = (Doc(gold.vocab, words[start:end], spaces[start:end]) for _ in range(2))
        reference.from_array(_GOLD_ATTRIBUTES, annotation[start:end])
        reference.spans["sentences"] = [reference[:]]
        roots = gold.user_data.get(ROOT_RELATIONS_KEY, ())
        reference.user_data[ROOT_RELATIONS_KEY] = [
            [token - start, relation] for token, relation in roots if start <= token < end
        ]
        if tags is not None:
            doc.from_array(list(ATTRIBUTES), tags[start:end])
        starts: Any = np.where(np.arange(end - start), -1, 1).astype(np.uint64)
        doc.from_array(["SENT_START"], starts)
        yield Example(doc, reference)
