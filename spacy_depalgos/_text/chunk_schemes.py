"""Chooses the rules for a Doc's noun chunks by its own labels, whatever Vocab it has.

A Doc takes those rules from its Vocab, and a new Vocab from its language's `Defaults`. Neither a
`DocBin` nor `Doc.copy` carries anything else.
"""

from collections.abc import Callable, Iterator
from pkgutil import resolve_name
from typing import Any

from spacy.tokens import Doc, Span
from spacy.util import get_lang_class
from spacy.vocab import Vocab

from .noun_chunks import noun_chunks

Chunker = Callable[[Doc | Span], Iterator[tuple[int, int, int]]]

# The relations of Universal Dependencies that spaCy's English and German pipelines never give.
_ONLY_UNIVERSAL = {"clf", "cop", "discourse", "dislocated", "fixed", "flat", "goeswith", "iobj"}
_ONLY_UNIVERSAL |= {"list", "obj", "obl", "orphan", "reparandum", "vocative"}
_ALSO_ENGLISH = {"acl", "advcl", "advmod", "amod", "appos", "aux", "case", "ccomp", "compound"}
_ALSO_ENGLISH |= {"conj", "csubj", "det", "expl", "mark", "nmod", "nsubj", "nummod", "parataxis"}
_ALSO_ENGLISH |= {"xcomp"}
_ANY_SCHEME = {"", "ROOT", "cc", "dep", "punct"}
_MARKS = {".", ",", "-LRB-", "-RRB-"}
# The languages whose rules in spaCy are for other labels, with those that both schemes have. The
# rules of its other languages read Universal Dependencies, and serve our parsers as they are.
_SHARED_LABELS = {"en": _ALSO_ENGLISH, "fa": _ALSO_ENGLISH, "de": set()}


class ChunksByLabels:
    """Our rules for a tree of Universal Dependencies, and spaCy's for any other."""

    def __init__(self, lang: str) -> None:
        self._shared = _SHARED_LABELS[lang]
        self._stock_name = f"spacy.lang.{lang}.syntax_iterators:noun_chunks"
        self._stock: Chunker = resolve_name(self._stock_name)

    def __call__(self, text: Doc | Span) -> Iterator[tuple[int, int, int]]:
        return (noun_chunks if self._has_universal_tree(text.doc) else self._stock)(text)

    def _has_universal_tree(self, doc: Any) -> bool:
        labels = {doc.vocab.strings[key] for key in set(doc.to_array("DEP").tolist())}
        if labels & {"prep", "pobj"}:
            return False
        own = (_ONLY_UNIVERSAL | _ALSO_ENGLISH) - self._shared
        if any(label in own or ":" in label for label in labels):
            return True
        if not labels <= self._shared | _ANY_SCHEME:
            return False
        # spaCy's pipelines give these marks a PunctType wherever they give features.
        has_bare_mark = any(word.tag_ in _MARKS and not word.morph for word in doc)
        if has_bare_mark and any(word.morph for word in doc):
            return True
        # Nor do they hang a preposition or a conjunction from the noun after it.
        return any(
            word.dep_ == "case" or (word.dep_, word.head.dep_) == ("cc", "conj")
            for word in doc
            if word.i < word.head.i
        )


class _LanguageDefault(ChunksByLabels):
    def __reduce__(self) -> tuple:
        """A pickle of a pipeline that has nothing of ours must load without this package."""
        return resolve_name, (self._stock_name,)


def extend_languages() -> None:
    """For the Docs that are read with a blank Vocab. Trees with spaCy's labels keep its chunks."""
    for lang in _SHARED_LABELS:
        defaults, chunker = get_lang_class(lang).Defaults, _LanguageDefault(lang)
        if defaults.syntax_iterators.get("noun_chunks") is chunker._stock:
            defaults.syntax_iterators = {**defaults.syntax_iterators, "noun_chunks": chunker}


def offer_chunks(vocab: Vocab) -> Chunker:
    """Let a Vocab's Docs have chunks from a tree of Universal Dependencies, and return its rules.
    Rules that a user has set stay."""
    holder: Any = vocab
    given = holder.get_noun_chunks
    if given is None:
        holder.get_noun_chunks = noun_chunks
    elif type(given) is not ChunksByLabels and vocab.lang in _SHARED_LABELS:
        chunker = ChunksByLabels(vocab.lang)
        if given is chunker._stock or isinstance(given, _LanguageDefault):
            holder.get_noun_chunks = chunker
    return holder.get_noun_chunks
