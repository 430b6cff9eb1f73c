"""A pipeline's own analysis of ordinary text. Training on it keeps the pipeline from forgetting,
and needs nothing of the treebank that it first learned from."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeVar

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..._io.files import list_files
from ..._io.text_input import read_chunks
from ..._shards.passages import cut_passages
from .recombining import recombined

_Text = TypeVar("_Text", str, Doc, Example)

# Written for this project by a language model; a file for each language, a paragraph to a line.
_TEXTS = Path(__file__).with_name("rehearsal_texts")
_MAX_CHARACTERS = 200_000
_MAX_VARIED_WORDS = 50_000
_LONGEST_PARAGRAPH = 2000


def rehearsal_docs(nlp: Language, raw: Path | None, words: float) -> list[Doc]:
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
