"""A corpus reader for neural training: one example for each sentence, so that batches mix well."""

from collections.abc import Iterator
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from spacy.vocab import Vocab

from ..._docs.conventions import (
    ATTRIBUTES,
    ENTITY_ATTRIBUTES,
    ROOT_RELATIONS_KEY,
    SENTENCES_KEY,
    TREEBANK_KEY,
)
from ..._docs.root_relations import read_root_relations
from ..._docs.sentences import sentence_starts, set_starts
from ..._docs.soft_targets import read_soft_targets, renumbered, write_soft_targets
from ...treebank.docs import read_docs
from .corpus import Reader, cached_reader
from .entities import entities_within

_TREE_ATTRIBUTES: list[int | str] = [*ATTRIBUTES, "HEAD", "DEP"]
_GOLD_ATTRIBUTES: list[int | str] = [*_TREE_ATTRIBUTES, *ENTITY_ATTRIBUTES]


@registry.readers("spacy_depalgos.SentenceCorpus.v1")
def create_sentence_corpus(path: Path | None, tags_path: Path | None = None) -> Reader:
    """Read gold annotation from `path`. The inputs get the tags of `tags_path`, if it is given:
    the same text, jackknifed."""

    def read(source: Path, vocab: Vocab) -> Iterator[Example]:
        for gold, tagged in _pair_docs(source, tags_path, vocab):
            yield from _split(gold, tagged)

    return cached_reader(path, read)


def _pair_docs(
    path: Path, tags_path: Path | None, vocab: Vocab
) -> Iterator[tuple[Doc, Doc | None]]:
    tagged_docs = () if tags_path is None else read_docs(tags_path, vocab)
    for gold, tagged in zip_longest(read_docs(path, vocab), tagged_docs):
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
    starts, roots, soft = sentence_starts(gold), read_root_relations(gold), read_soft_targets(gold)
    annotation: Any = np.hstack([gold.to_array(_TREE_ATTRIBUTES), entities_within(gold, starts)])
    tags: Any = None if tagged is None else tagged.to_array(list(ATTRIBUTES))
    for start, end in pairwise([*starts, len(gold)]):
        doc, reference = (Doc(gold.vocab, words[start:end], spaces[start:end]) for _ in range(2))
        reference.from_array(_GOLD_ATTRIBUTES, annotation[start:end])
        reference.spans[SENTENCES_KEY] = [reference[:]]
        reference.user_data[ROOT_RELATIONS_KEY] = [
            [token - start, relation] for token, relation in roots if start <= token < end
        ]
        if soft:
            tokens = {token: token - start for token in range(start, end)}
            write_soft_targets(reference, renumbered(soft, tokens))
        if tags is not None:
            doc.from_array(list(ATTRIBUTES), tags[start:end])
        if TREEBANK_KEY in gold.user_data:
            doc.user_data[TREEBANK_KEY] = gold.user_data[TREEBANK_KEY]
        set_starts(doc, [0])
        yield Example(doc, reference)
