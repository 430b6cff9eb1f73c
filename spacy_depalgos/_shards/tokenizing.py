"""Tokenizing much text with a pipeline's own tokenizer, around the slow spots of spaCy's."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from .._text.tokenizer.tokenizer import LearnedTokenizer
from .passages import cut_long_runs

_CACHE_ENTRIES = 200_000  # spaCy's default of 10,000 is full after a few pages.
_MAX_CACHED_CHARACTERS = 40
_RUNS_PER_CALL = 8
_shown_runs: WeakKeyDictionary[Language, set[str]] = WeakKeyDictionary()


def tokenize(texts: Sequence[str], nlp: Language) -> list[Doc]:
    if isinstance(nlp.tokenizer, LearnedTokenizer):
        return list(map(nlp.make_doc, texts))
    if isinstance(nlp.tokenizer, Tokenizer):
        _fill_cache(nlp.tokenizer, texts, _shown_runs.setdefault(nlp, set()))
    docs = []
    for text in texts:
        pieces = [nlp.make_doc(piece) for piece in cut_long_runs(text)]
        docs.append(Doc.from_docs(pieces, ensure_whitespace=False) if pieces[1:] else pieces[0])
    return docs


def _fill_cache(tokenizer: Tokenizer, texts: Sequence[str], shown: set[str]) -> None:
    """Show the tokenizer each new run between spaces, a few at a time.

    It caches nothing in a text after the first special case, such as "don't", so on its own it
    learns little from long texts.
    """
    if len(shown) >= _CACHE_ENTRIES:
        return
    tokenizer.max_cache_size = _CACHE_ENTRIES  # type: ignore[attr-defined]
    new = [r for r in set(" ".join(texts).split()) - shown if len(r) <= _MAX_CACHED_CHARACTERS]
    shown.update(new)
    for start in range(0, len(new), _RUNS_PER_CALL):
        tokenizer(" ".join(new[start : start + _RUNS_PER_CALL]))
