"""spaCy Docs as CoNLL-U sentences."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby, islice, repeat
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc, Span, Token

from .._docs.contractions import expanded
from .._docs.multiword import find_multiwords
from .._docs.sentences import sentence_starts
from .._parsers.confidence.extensions import confidence_key, head_confidence
from ._cells import (
    DEP,
    ENT_IOB,
    ENT_TYPE,
    HEAD,
    LEMMA,
    MORPH,
    ORTH,
    POS,
    TAG,
    Columns,
    attribute_table,
)
from ._entities import with_entity
from ._fields import stored_comments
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
    columns = Columns(docs, starts, keep_whitespace=False)
    last_words = {doc: end - 1 for doc, (_, end) in zip(columns.doc_of_sentence, columns.bounds)}
    for doc, word in last_words.items():
        columns.space_after[word] = space_after is None or space_after[doc]
    misc = np.array(["SpaceAfter=No", EMPTY], dtype=object)[columns.space_after.astype(int)]
    pieces = np.where(columns.space_after, columns.form + " ", columns.form).tolist()
    ranges = _range_rows(columns, misc, pieces)
    for word in np.flatnonzero(columns.entity).tolist():
        misc[word] = columns.entity[word] + ("" if misc[word] == EMPTY else f"|{misc[word]}")
    cells = [columns.id, columns.form, columns.lemma, columns.upos, columns.xpos, columns.feats]
    cells += [columns.head, columns.deprel]
    rows = _rows([*(column.tolist() for column in cells), repeat(EMPTY), misc.tolist()])
    for doc, (start, end), span in zip(columns.doc_of_sentence, columns.bounds, columns.spans()):
        sentence = Sentence(["# text = " + "".join(pieces[start:end]).rstrip()], rows[start:end])
        for word in range(end - 1, start - 1, -1) if ranges else ():
            if word in ranges:
                sentence.rows.insert(word - start, ranges[word])
        written[doc].append(Written(_with_confidence(sentence, span), span))
    return written


def _range_rows(columns: Columns, misc: np.ndarray, pieces: list[str]) -> dict[int, Row]:
    """The row of each multiword token, by its first word. It takes over its words' share of `misc`
    and of the text's `pieces`."""
    ranges = {}
    for first, end, text in columns.multiwords:
        low, high = columns.id[first], columns.id[end - 1]
        # Another pipeline's splitter may have cut the token; its words then stand alone.
        if int(high) - int(low) == end - first - 1 > 0:
            ranges[first] = Row(f"{low}-{high}", text, misc=misc[end - 1])
            pieces[first:end] = [
                f"{text} " if columns.space_after[end - 1] else text,
                *[""] * (end - first - 1),
            ]
            misc[first:end] = EMPTY
    return ranges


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
    new = Columns(docs, starts, keep_whitespace=True)
    changed = new.table != before
    changed[:, [LEMMA, POS, TAG, MORPH]] &= not trees_only
    arc_changed = changed[:, HEAD] | changed[:, DEP]
    words = [word for sentence in sentences for word in sentence.words]
    columns: dict[str, Sequence[str]] = dict(zip(Row._fields, zip(*words)))
    for name, mask in {
        "lemma": changed[:, LEMMA],
        "upos": changed[:, POS],
        "xpos": changed[:, TAG],
        "feats": changed[:, MORPH],
        "head": arc_changed,
        "deprel": arc_changed,
    }.items():
        if mask.any():
            old = np.array(columns[name], dtype=object)
            columns[name] = np.where(mask, getattr(new, name), old).tolist()
    rows = _rows(columns.values())
    entity_changed = (changed[:, ENT_IOB] | changed[:, ENT_TYPE]) & (new.table[:, ENT_IOB] != 0)
    written = []
    for sentence, (start, end), span in zip(sentences, new.bounds, new.spans()):
        sentence = sentence.with_words(rows[start:end])
        if entity_changed[start:end].any():
            entries = iter(new.entity[start:end])
            sentence.rows = [
                with_entity(row, next(entries) if row.id.isdigit() else "") for row in sentence.rows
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


def _rows(columns: Iterable[Iterable[str]]) -> list[Row]:
    # tuple.__new__ skips the Python-level constructor, which would be the writer's largest cost.
    return list(map(tuple.__new__, repeat(Row), zip(*columns)))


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
