"""Running a pipeline over the Docs of a .spacy file, which keep all that it does not predict."""

from collections.abc import Sequence

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from .._docs.attributes import write_attributes
from .._docs.conventions import ATTRIBUTES, ENTITY_ATTRIBUTES
from .._docs.sentences import has_boundaries, sentence_starts, set_starts
from ..treebank.annotate import parses, plan_tagging
from ..treebank.docs import read_stored_docs

_DOCS_PER_BATCH = 64


def reparsed_docs(data: bytes, file: str, nlp: Language, keep_tags: bool) -> list[Doc]:
    docs = list(read_stored_docs(file, nlp.vocab, data))
    predicted, disabled = plan_tagging(nlp, keep_tags)
    given = [doc.to_array(list(ATTRIBUTES)) for doc in docs] if keep_tags else []
    if any(parses(nlp, name) for name in nlp.pipe_names):
        predicted |= {"HEAD", "DEP"}
    types = {
        label
        for name, pipe in nlp.pipeline
        if "doc.ents" in nlp.get_pipe_meta(name).assigns
        for label in getattr(pipe, "labels", ())
    }
    for doc in filter(len, docs):
        starts = sentence_starts(doc) if has_boundaries(doc, complete=True) else None
        flags = doc.to_array("SENT_START")
        write_attributes(doc, sorted(predicted), np.zeros((len(doc), len(predicted))))
        write_attributes(doc, ["SENT_START"], flags)
        if starts:
            set_starts(doc, starts)
        if types:
            _forget_entities(doc, types)
    docs = list(nlp.pipe(docs, batch_size=_DOCS_PER_BATCH, disable=disabled))
    for doc, tags in zip(docs, given):  # A neural parser writes tags too.
        if len(doc) == len(tags) > 0:
            write_attributes(doc, ATTRIBUTES, tags)
    return docs


def _forget_entities(doc: Doc, types: set[str]) -> None:
    """Those of other types stay, and so do those that somebody has linked to an identifier."""
    values = doc.to_array(list(ENTITY_ATTRIBUTES))
    kept = np.zeros_like(values)
    for entity in doc.ents:
        if entity.label_ not in types or entity.kb_id or entity[0].ent_id:
            kept[entity.start : entity.end] = values[entity.start : entity.end]
    write_attributes(doc, ENTITY_ATTRIBUTES, kept)


def split_sentences(docs: Sequence[Doc], nlp: Language) -> None:
    """Give the pipeline's sentence boundaries to those of the Docs that lack some."""
    unsplit = [doc for doc in docs if len(doc) > 1 and not has_boundaries(doc, complete=True)]
    names = nlp.pipe_names
    splitters = [
        number
        for number, name in enumerate(names, 1)
        if "token.is_sent_start" in nlp.get_pipe_meta(name).assigns and not parses(nlp, name)
    ]
    later = names[max(splitters, default=len(names)) :]
    for doc, split in zip(unsplit, nlp.pipe((doc.copy() for doc in unsplit), disable=later)):
        opening = [split[start].idx for start in sentence_starts(split)]
        set_starts(doc, np.flatnonzero(np.isin(doc.to_array("IDX"), opening)).tolist())
