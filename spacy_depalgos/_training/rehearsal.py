"""Ordinary text with a pipeline's own analysis. Training on it beside new data keeps the pipeline
from forgetting, and needs nothing of the treebank that it first learned from."""

from itertools import accumulate, takewhile, tee
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc

from .._core.files import list_files
from .._core.text_input import read_chunks
from .._shards.passages import cut_passages

# Written for this project by a language model; a paragraph to a line.
_ENGLISH_TEXT = Path(__file__).with_name("rehearsal_en.txt")
_MAX_CHARACTERS = 200_000
_LONGEST_PARAGRAPH = 2000


def rehearsal_docs(nlp: Language, raw: str) -> list[Doc]:
    """From the start of the text in `raw`. Without that, only an English pipeline has any."""
    files = list_files(raw) if raw else [_ENGLISH_TEXT] * (nlp.lang == "en")
    passages = (p for file in files for p in cut_passages(read_chunks(file), by_line=True))
    texts, again = tee(passage.text[:_LONGEST_PARAGRAPH] for passage in passages)
    counted = zip(texts, accumulate(map(len, again)))
    return list(nlp.pipe(t for t, _ in takewhile(lambda item: item[1] <= _MAX_CHARACTERS, counted)))
