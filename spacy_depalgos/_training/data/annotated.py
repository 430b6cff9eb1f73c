"""Annotated sentences with their entities, of which CoNLL-U cannot say where they are unknown.

A treebank, a .spacy file and a teacher's Docs all pass through this form wherever training has to
draw sentences and group them anew. It has no whitespace tokens.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc
from spacy.util import minibatch
from spacy.vocab import Vocab

from ..._docs.attributes import write_attributes
from ..._docs.contractions import expanded
from ..._docs.conventions import BEGINS, ENTITY_ATTRIBUTES, INSIDE, UNKNOWN
from ..._docs.sentences import sentence_starts
from ..._docs.soft_targets import SoftTargets, read_soft_targets, renumbered, write_soft_targets
from ..._evaluation.systems import read_annotated
from ...treebank._entities import read_entities
from ...treebank.docs import SOURCE_KEY, gold_doc, has_morphology, is_docbin, read_docbin
from ...treebank.output import describe_docs, sentences_from_docs, word_tokens
from ...treebank.sentence import EMPTY, Row, Sentence
from .entities import entities_within

SENTENCES_PER_DOC = 10
UNKNOWN_FEATURES = ""  # where EMPTY says that a word has none
_DOCS_PER_BATCH = 256


class Annotated(NamedTuple):
    sentence: Sentence
    entities: Sequence[tuple[int, str]] = ()  # each word's ENT_IOB and type; none if all unknown
    soft_targets: SoftTargets = {}  # a teacher's, by word

    @property
    def has_heads(self) -> bool:
        return any(word.head != EMPTY for word in self.sentence.words)

    @property
    def has_tags(self) -> bool:
        return any(word.upos != EMPTY or word.xpos != EMPTY for word in self.sentence.words)

    @property
    def entity_types(self) -> set[str]:
        return {label for iob, label in self.entities if iob == BEGINS}


def unlabelled(word: Row) -> Row:
    return Row(word.id, word.form, feats=UNKNOWN_FEATURES, misc=word.misc)


def read_file(path: Path, encoding: str | None, skip_invalid: bool) -> Iterator[Annotated]:
    if not is_docbin(path):
        yield from _marked(read_annotated(path, encoding=encoding, skip_invalid=skip_invalid))
        return

    def has_own_entities(doc: Doc) -> bool:
        return doc.has_annotation("ENT_IOB") and SOURCE_KEY not in doc.user_data

    for is_own, group in groupby(read_docbin(path, Vocab()), has_own_entities):
        docs = list(group)
        yield from from_paragraphs(docs) if is_own else _marked(sentences_from_docs(docs))


def _marked(sentences: Iterable[Sentence]) -> Iterator[Annotated]:
    """With the entities that their MISC column marks."""
    listed = list(sentences)
    words = zip(*read_entities(listed) or ())
    return (Annotated(item, list(islice(words, len(item.words)))) for item in listed)


def from_paragraphs(docs: Iterable[Doc]) -> Iterator[Annotated]:
    """The sentences of Docs of one Vocab, each of which opens a paragraph."""
    for batch in minibatch(map(expanded, docs), _DOCS_PER_BATCH):
        starts = [sentence_starts(doc) for doc in batch]
        for doc, own_starts, written in zip(batch, starts, describe_docs(batch, starts)):
            if written and not written[0].sentence.opens_paragraph:
                written[0].sentence.comments.insert(0, "# newpar")
            columns, soft = entities_within(doc, own_starts), read_soft_targets(doc)
            for sentence, span in written:
                words = {token.i: word for word, token in enumerate(word_tokens(sentence, span))}
                rows = columns[list(words)].tolist()
                yield Annotated(sentence, _named(rows, doc), renumbered(soft, words))


def _named(rows: list[list[int]], doc: Doc) -> list[tuple[int, str]]:
    if not any(iob for iob, _ in rows):
        return []
    strings, before = doc.vocab.strings, [0, *(label for _, label in rows)]
    # An entity may have begun at a whitespace token, which is gone.
    return [
        (BEGINS if iob == INSIDE and label != previous else iob, strings[label])
        for (iob, label), previous in zip(rows, before)
    ]


def as_docs(
    items: Iterable[Annotated],
    vocab: Vocab,
    *,
    morphology: bool,
    size: int = SENTENCES_PER_DOC,
    keep_source: bool = False,
) -> Iterator[Doc]:
    """Gold Docs of `size` sentences. The other options are those of `gold_doc` and `read_docs`."""
    for group in minibatch(items, size):
        doc = gold_doc([item.sentence for item in group], vocab, morphology=morphology)
        if any(item.entities for item in group):
            rows = [
                (iob, vocab.strings.add(label))
                for item in group
                for iob, label in item.entities or [(UNKNOWN, "")] * len(item.sentence.words)
            ]
            write_attributes(doc, ENTITY_ATTRIBUTES, np.array(rows, dtype=np.uint64))
        first = 0
        for item in group:
            size = len(item.sentence.words)
            tokens = dict(enumerate(range(first, first + size))) if item.soft_targets else {}
            write_soft_targets(doc, renumbered(item.soft_targets, tokens))
            first += size
        if keep_source:
            doc.user_data[SOURCE_KEY] = [item.sentence.to_conllu() for item in group]
        yield doc


def has_features(items: Iterable[Annotated]) -> bool:
    return has_morphology(item.sentence for item in items)
