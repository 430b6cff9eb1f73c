"""Writing a batch's trees to its Docs, or to the table that stands in for them."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from spacy.tokens import Doc

from ..._docs.attributes import write_to_all
from ..._docs.conventions import GUESSED_START_NOTE
from ..._docs.notes import drop_notes
from ..._docs.root_relations import write_root_relations
from ..._docs.token_arrays import arc_rows
from ..._docs.token_table import TokenTable
from ..._text.chunk_schemes import offer_chunks
from ..confidence.extensions import write_confidence
from ..tree_rules import retagging
from ..trees.relations import Relations
from .analysis import Predictions
from .labelled_tree import forget_tree


def write_predictions(
    docs: list[Doc], predictions: Predictions, relations: Relations, retags: bool
) -> None:
    """A parser that `retags` first undoes the corrections that went with an earlier tree."""
    layout, analysis, confidence = predictions
    for doc in docs:
        if doc.user_data and len(doc):
            forget_tree(doc, 0, len(doc))
            drop_notes(doc, GUESSED_START_NOTE)
            if retags:
                retagging.undo_corrections(doc)
    write_to_all(docs, ("HEAD", "DEP"), arc_rows(analysis.heads, analysis.labels))
    bounds = layout.text_offsets.tolist()
    if named := analysis.named_roots(layout, relations):
        _write_named_roots(docs, bounds, named)
    retagging.write_corrections(layout, docs, analysis.corrections)
    if confidence is not None:
        write_confidence(docs, bounds, layout.sentence_offsets, *confidence)


def fill_table(table: TokenTable, predictions: Predictions, relations: Relations) -> None:
    layout, analysis, _ = predictions
    table.write("HEAD", analysis.heads)
    table.write("DEP", analysis.labels)
    table.root_relations = analysis.named_roots(layout, relations)
    retagging.fill_corrections(table, analysis.corrections)


def give_chunkers(docs: Sequence[Any]) -> None:
    vocab = chunker = None
    for doc in docs:
        if doc.vocab is not vocab:
            vocab, chunker = doc.vocab, offer_chunks(doc.vocab)
        doc.noun_chunks_iterator = chunker


def _write_named_roots(
    docs: Sequence[Doc], bounds: list[int], named: list[tuple[int, str]]
) -> None:
    """`named` is in order, and counts tokens through all the Docs."""
    for index, some in groupby(named, key=lambda root: bisect_right(bounds, root[0]) - 1):
        write_root_relations(docs[index], [(token - bounds[index], name) for token, name in some])
