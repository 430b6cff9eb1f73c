"""spaCy Docs as CoNLL-U sentences."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, groupby, islice, repeat
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Span, Token

from .._docs.contractions import expanded
from .._docs.multiword import find_multiwords
from .._docs.sentences import sentence_starts
from .._parsers.confidence.extensions import confidence_key, head_confidence
from ._doc_words import (
    DEP,
    ENT_IOB,
    ENT_TYPE,
    HEAD,
    LEMMA,
    MORPH,
    ORTH,
    POS,
    TAG,
    DocWords,
    attribute_table,
)
from ._entities import with_entity_of
from ._fields import stored_comments
from ._table_writer import TableWriter
from .conllu import sentences_from_text
from .docs import SOURCE_KEY, gold_doc
from .sentence import EMPTY, Row, Sentence

HEAD_CONFIDENCE = "HeadConfidence"
_DOCS_PER_BATCH = 256


class Written(NamedTuple):
    """A sentence of output and the tokens that it came from."""

    sentence: Sentence
    span: Span


def sentences_from_docs(docs: Iterable[Doc]) -> Iterator[Sentence]:
    """Stream the Docs' sentences, numbered, with whitespace tokens left out.

    A Doc that carries its source (see `read_docs`) gets back its comments, multiword tokens, empty
    nodes and MISC, as long as its words are the same.
    """
    number = 0
    for batch in _batches(map(expanded, docs)):
        restored = {id(doc): source for doc in batch if (source := _restore(doc))}
        others = [doc for doc in batch if id(doc) not in restored]
        new = iter(describe_docs(others, [sentence_starts(doc) for doc in others]))
        for doc in batch:
            if id(doc) in restored:
                number += len(restored[id(doc)])
                yield from restored[id(doc)]
                continue
            opening = stored_comments(doc)
            for sentence, _ in next(new):
                number += 1
                sentence.comments[:0] = [*opening, f"# sent_id = {number}"]
                opening = []
                yield sentence


def describe_docs(
    docs: Sequence[Doc], starts: Sequence[Sequence[int]], space_after: Sequence[bool] | None = None
) -> list[list[Written]]:
    """Each Doc's sentences, with a text comment but no id.

    `space_after` says for each Doc whether a space follows it; by default one does.
    """
    written: list[list[Written]] = [[] for _ in docs]
    if not any(map(len, docs)):
        return written
    words = DocWords(docs, starts, keep_whitespace=False)
    spaces = [space_after is None or space_after[doc] for doc in words.filled]
    for doc, sentence, span in zip(words.doc_of_sentence, _write(words, spaces), words.spans()):
        written[doc].append(Written(_with_confidence(sentence, span), span))
    return written


def _write(words: DocWords, space_after: Sequence[bool]) -> Iterator[Sentence]:
    if not len(words.values):
        return
    conllu = TableWriter(words.table.strings).write(
        words.table, [""] * len(space_after), space_after
    )
    for block in conllu.decode().split("\n\n")[:-1]:
        text, *lines = block.split("\n")
        yield Sentence([text], _rows(line.split("\t") for line in lines))


def update_sentences(
    groups: Sequence[Sequence[Sentence]],
    docs: Sequence[Doc],
    before: np.ndarray,
    *,
    trees_only: bool = False,
) -> list[Written]:
    """The sentences from which each Doc was made, with what has changed in the Docs since `before`.

    `before` is the Docs' `attribute_table` as they were made. All other cells stay as they are.
    """
    sentences = [sentence for group in groups for sentence in group]
    starts = [[0, *accumulate(len(s.words) for s in group)][:-1] for group in groups]
    if not np.array_equal(attribute_table(docs)[:, ORTH], before[:, ORTH]):
        raise ValueError(
            f"{sentences[0].file}: the pipeline merges or splits words, so its trees do not fit "
            "a treebank's words; remove that component, or parse plain text"
        )
    new = DocWords(docs, starts, keep_whitespace=True)
    changed = new.values != before
    changed[:, [LEMMA, POS, TAG, MORPH]] &= not trees_only
    changed[:, HEAD] = changed[:, DEP] = changed[:, HEAD] | changed[:, DEP]
    news = [word for item in _write(new, [True] * len(new.filled)) for word in item.words]
    cells = _cells(word for sentence in sentences for word in sentence.words)
    # From LEMMA to DEP, a row has its cells in the order of the attributes.
    taken = slice(Row._fields.index("lemma"), Row._fields.index("deprel") + 1)
    np.copyto(cells[:, taken], _cells(news)[:, taken], where=changed[:, LEMMA : DEP + 1])
    rows, end, written = _rows(cells.tolist()), 0, []
    entity_changed = (changed[:, ENT_IOB] | changed[:, ENT_TYPE]) & (new.values[:, ENT_IOB] != 0)
    for sentence, span in zip(sentences, new.spans()):
        start, end = end, end + len(span)
        sentence = sentence.with_words(rows[start:end])
        if entity_changed[start:end].any():
            models = iter(news[start:end])
            sentence.rows = [
                with_entity_of(row, next(models) if row.id.isdigit() else None)
                for row in sentence.rows
            ]
        written.append(Written(_with_confidence(sentence, span), span))
    return written


def word_tokens(sentence: Sentence, span: Span) -> list[Token]:
    """The token of each of the sentence's words."""
    if len(span) == len(sentence.words):
        return list(span)
    pieces = {
        span.start + i for found in find_multiwords(span) for i in range(found.start, found.end)
    }
    # Not `is_space`, which a Vocab without a language never sets.
    return [token for token in span if not token.text.isspace() or token.i in pieces]


def with_misc(word: Row, key: str, value: str | None) -> Row:
    """The word with this entry of MISC set, or removed if `value` is None."""
    entries = [e for e in word.misc.split("|") if e != EMPTY and e.partition("=")[0] != key]
    if value is not None:
        entries.append(f"{key}={value}")
    return word._replace(misc="|".join(entries) or EMPTY)


def _batches(docs: Iterable[Doc]) -> Iterator[list[Doc]]:
    for _, same_vocab in groupby(docs, key=lambda doc: id(doc.vocab)):
        while batch := list(islice(same_vocab, _DOCS_PER_BATCH)):  # noqa: B031
            yield batch


def _cells(rows: Iterable[Row]) -> np.ndarray:
    # `np.array` would first ask each row whether it is an array.
    return np.fromiter(chain.from_iterable(rows), object).reshape(-1, len(Row._fields))


def _rows(rows: Iterable[Iterable[str]]) -> list[Row]:
    # tuple.__new__ skips the Python-level constructor, which would be the writer's largest cost.
    return list(map(tuple.__new__, repeat(Row), rows))


def _with_confidence(sentence: Sentence, span: Span) -> Sentence:
    if confidence_key(span.start_char) not in span.doc.user_data:
        return sentence
    tokens = word_tokens(sentence, span)
    values = list(map(head_confidence, tokens))
    sentence = sentence.with_words(
        with_misc(word, HEAD_CONFIDENCE, None if value is None else f"{value:.4f}")
        for word, value in zip(sentence.words, values)
    )
    if (confidence := span._.tree_confidence) is not None:
        sentence.set_comment("confidence", f"{confidence:.4f}")
    return sentence


def _restore(doc: Doc) -> list[Sentence]:
    """The Doc's source sentences, brought up to date; none if it has none or they no longer fit."""
    if SOURCE_KEY not in doc.user_data:
        return []
    source = list(sentences_from_text("".join(doc.user_data[SOURCE_KEY]), "a Doc's stored CoNLL-U"))
    original = gold_doc(source, doc.vocab, morphology=doc.has_annotation("MORPH"), entities=True)
    same_words = np.array_equal(original.to_array("ORTH"), doc.to_array("ORTH"))
    if not same_words or sentence_starts(original) != sentence_starts(doc):
        return []
    updated = update_sentences([source], [doc], attribute_table([original]))
    return [sentence for sentence, _ in updated]
