"""Tokenizing much text with a pipeline's own tokenizer, around the slow spots of spaCy's."""

import re
from collections.abc import Iterator, Sequence

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from .._docs.conventions import CELL_STARTS_KEY, LINE_STARTS_KEY
from .._text.tokenizer.rule_based import CACHE_ENTRIES, join_parts
from .._text.tokenizer.tokenizer import LearnedTokenizer
from .given_words import words_as_doc
from .inputs import Shard
from .passages import MAX_RUN_CHARACTERS, cut_long_runs

_MAX_CACHED_CHARACTERS = 40
_RUNS_PER_CALL = 8
_OTHER_WHITESPACE = re.compile(r"[^\S ]")


class BulkTokenizer:
    def __init__(self, nlp: Language) -> None:
        self._nlp = nlp
        self._shown_runs: set[str] = set()

    def passage_docs(self, shard: Shard) -> list[Doc]:
        """One Doc for each passage of a shard of text."""
        if shard.format.gives_words:
            return [words_as_doc(passage, self._nlp.vocab) for passage in shard.passages]
        docs = self([passage.text for passage in shard.passages])
        for doc, passage in zip(docs, shard.passages):
            if passage.line_starts:
                doc.user_data[LINE_STARTS_KEY] = passage.line_starts
            if passage.cell_starts:
                doc.user_data[CELL_STARTS_KEY] = passage.cell_starts
        return docs

    def __call__(self, texts: Sequence[str]) -> list[Doc]:
        if isinstance(self._nlp.tokenizer, Tokenizer):
            self._fill_cache(self._nlp.tokenizer, texts)
        return tokenize(texts, self._nlp)

    def _fill_cache(self, tokenizer: Tokenizer, texts: Sequence[str]) -> None:
        """Show the tokenizer each new run between spaces, a few at a time.

        It caches nothing in a text after the first special case, such as "don't", so on its own it
        learns little from long texts.
        """
        shown = self._shown_runs
        if len(shown) >= CACHE_ENTRIES:
            return
        tokenizer.max_cache_size = CACHE_ENTRIES  # type: ignore[attr-defined]
        new = [r for r in set(" ".join(texts).split()) - shown if len(r) <= _MAX_CACHED_CHARACTERS]
        shown.update(new)
        for start in range(0, len(new), _RUNS_PER_CALL):
            tokenizer(" ".join(new[start : start + _RUNS_PER_CALL]))


def tokenize(texts: Sequence[str], nlp: Language) -> list[Doc]:
    if isinstance(nlp.tokenizer, LearnedTokenizer):
        return list(map(nlp.make_doc, texts))
    return [join_parts([nlp.make_doc(part) for part in _cheap_parts(text)]) for text in texts]


def _cheap_parts(text: str) -> Iterator[str]:
    """`cut_long_runs` for text with any kind of whitespace."""
    start = 0
    is_long = len(text) > MAX_RUN_CHARACTERS
    for part in cut_long_runs(_OTHER_WHITESPACE.sub(" ", text) if is_long else text):
        yield text[start : start + len(part)]
        start += len(part)
