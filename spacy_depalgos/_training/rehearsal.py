"""A pipeline's own analysis, of ordinary text and of what new data leaves out. Training on it keeps
the pipeline from forgetting, and needs nothing of the treebank that it first learned from."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from spacy.language import Language
from spacy.tokens import Doc, Span

from .._core.conventions import ATTRIBUTES, ENTITY_ATTRIBUTES
from .._core.files import list_files
from .._core.layout import copy_attributes, write_attributes
from .._core.text_input import read_chunks
from .._shards.passages import cut_passages
from .corpus import make_example
from .entities import entities_within
from .recombining import recombined

_Text = TypeVar("_Text", str, Doc)

# Written for this project by a language model; a file for each language, a paragraph to a line.
_TEXTS = Path(__file__).with_name("rehearsal_texts")
_MAX_CHARACTERS = 200_000
_MAX_VARIED_WORDS = 50_000
_LONGEST_PARAGRAPH = 2000


def rehearsal_docs(nlp: Language, raw: str, words: float) -> list[Doc]:
    """From the start of the text in `raw`. Without that, from ours, if it has the language.

    A little text would be learned by heart, so variants of it make up the `words` that are wanted.
    """
    files = list_files(raw) if raw else [file for file in _TEXTS.iterdir() if file.stem == nlp.lang]
    passages = (p for file in files for p in cut_passages(read_chunks(file), by_line=True))
    texts = (passage.text[:_LONGEST_PARAGRAPH] for passage in passages)
    docs = list(nlp.pipe(within(texts, _MAX_CHARACTERS)))
    if parsed := [doc for doc in docs if len(doc) and doc.has_annotation("DEP")]:
        missing = min(words, _MAX_VARIED_WORDS) - sum(map(len, docs))
        docs += within(nlp.pipe(recombined(parsed)), missing)
    return docs


def within(items: Iterable[_Text], size: float) -> Iterator[_Text]:
    """The first of them, as long as their lengths add up to no more than `size`."""
    for item in items:
        if (size := size - len(item)) < 0:
            return
        yield item


def completed_docs(nlp: Language, docs: list[Doc]) -> list[Doc]:
    """Where gold Docs have entities, the pipeline adds its own of the types that they never use,
    and its sentences, tags and trees if they have no trees."""
    types = {entity.label for doc in docs for entity in doc.ents}
    chosen = [number for number, doc in enumerate(docs) if doc.has_annotation("ENT_IOB")]
    completed = docs.copy()
    for number, guess in zip(chosen, nlp.pipe(_with_entities(docs[n]) for n in chosen)):
        gold = docs[number]
        if len(guess) != len(gold):  # The pipeline merges tokens.
            continue
        entities, guessed = entities_within(gold, []), entities_within(guess, [])
        for entity in guess.ents:
            tokens = slice(entity.start, entity.end)
            if entity.label not in types and not entities[tokens, 1].any():
                entities[tokens] = guessed[tokens]
        if not gold.has_annotation("DEP"):
            if given := [name for name in ATTRIBUTES if gold.has_annotation(name)]:
                copy_attributes(gold, guess, given)
            completed[number] = guess
        write_attributes(completed[number], ENTITY_ATTRIBUTES, entities)
    return completed


def _with_entities(gold: Doc) -> Doc:
    """The words, and the entities so that no sentence ends inside one."""
    doc = make_example(gold, keep_sentences=gold.has_annotation("DEP")).predicted
    doc.set_ents([Span(doc, e.start, e.end, e.label) for e in gold.ents], default="missing")
    return doc
