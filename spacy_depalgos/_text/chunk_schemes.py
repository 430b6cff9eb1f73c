"""Chooses the rules for noun chunks in a Vocab that has our parser for Universal Dependencies.

A Doc takes those rules from its Vocab. Neither `Doc.copy` nor `Span.as_doc` carries anything else,
and another parser may share the Vocab, so each sentence's own labels decide.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from .line_wraps import has_unspaced_script
from .noun_chunks import noun_chunks

Chunk = tuple[int, int, int]
Chunker = Callable[[Doc | Span], Iterator[Chunk]]

# The relations of Universal Dependencies that spaCy's English and German pipelines never give.
_ONLY_UNIVERSAL = {"clf", "cop", "discourse", "dislocated", "fixed", "flat", "goeswith", "iobj"}
_ONLY_UNIVERSAL |= {"list", "obj", "obl", "orphan", "reparandum", "vocative"}
_ALSO_ENGLISH = {"acl", "advcl", "advmod", "amod", "appos", "aux", "case", "ccomp", "compound"}
_ALSO_ENGLISH |= {"conj", "csubj", "det", "expl", "mark", "nmod", "nsubj", "nummod", "parataxis"}
_ALSO_ENGLISH |= {"xcomp"}
_ANY_SCHEME = {"", "ROOT", "cc", "dep", "punct"}
_MARKS = {".", ",", "-LRB-", "-RRB-"}
# The languages whose rules in spaCy are for other labels, with those that both schemes have.
_SHARED_LABELS = {"en": _ALSO_ENGLISH, "fa": _ALSO_ENGLISH, "de": set()}
# spaCy's Japanese rules lack `obj` and take quadratic time. Its other rules serve as they are.
_WORSE_RULES = ("ja",)


class ChunksByLabels:
    """Our rules for a tree of Universal Dependencies, unless spaCy's `stock` ones suit it too."""

    def __init__(self, lang: str, stock: Chunker | None) -> None:
        self._stock = noun_chunks if stock is None or lang in _WORSE_RULES else stock
        self._shared = _SHARED_LABELS.get(lang)

    def __call__(self, text: Doc | Span) -> Iterator[Chunk]:
        if self._shared is None or not text.doc.has_annotation("DEP"):
            return _from_word_starts(self._stock(text), text.doc)
        first, end = (text.start, text.end) if isinstance(text, Span) else (0, len(text))
        sentences = text.sents  # type: ignore[union-attr]
        chunks = (chunk for sentence in sentences for chunk in self._of_sentence(sentence))
        return (chunk for chunk in chunks if first <= chunk[0] and chunk[1] <= end)

    def _of_sentence(self, sentence: Span) -> Iterator[Chunk]:
        if _has_universal_tree(sentence, self._shared or set()):
            return _from_word_starts(noun_chunks(sentence), sentence.doc)
        return self._stock(sentence)


def _has_universal_tree(sentence: Span, shared: set[str]) -> bool:
    labels = {word.dep_ for word in sentence}
    if labels & {"prep", "pobj"}:
        return False
    own = (_ONLY_UNIVERSAL | _ALSO_ENGLISH) - shared
    if any(label in own or ":" in label for label in labels):
        return True
    if not labels <= shared | _ANY_SCHEME:
        return False
    # spaCy's pipelines give these marks a PunctType wherever they give features.
    has_bare_mark = any(word.tag_ in _MARKS and not word.morph for word in sentence)
    if has_bare_mark and any(word.morph for word in sentence):
        return True
    # Nor do they hang a preposition or a conjunction from the noun after it.
    return any(
        word.dep_ == "case" or (word.dep_, word.head.dep_) == ("cc", "conj")
        for word in sentence
        if word.i < word.head.i
    )


def _from_word_starts(chunks: Iterable[Chunk], doc: Doc) -> Iterator[Chunk]:
    """A chunk leaves out the article of "zum Arzt", which is written with the preposition. A noun
    takes its whole written word, and a pronoun inside a word is no chunk."""
    free = 0
    for start, end, label in chunks:
        is_noun = doc[start].pos_ in ("NOUN", "PROPN")
        while is_noun and start > free and _is_inside_word(doc, start):
            start -= 1
        while start < end and (doc[start].is_space or _is_inside_word(doc, start)):
            start += 1
        if start < end:
            yield start, end, label
            free = end


def _is_inside_word(doc: Doc, index: int) -> bool:
    if not index or doc[index - 1].whitespace_:
        return False
    joint = doc[index - 1].text[-1] + doc[index].text[0]
    return joint.isalpha() and not has_unspaced_script(joint)


def offer_chunks(vocab: Vocab) -> Chunker:
    """Let a Vocab's Docs have chunks from a tree of Universal Dependencies, and return its rules.
    Rules that a user has set stay."""
    holder: Any = vocab
    given = holder.get_noun_chunks
    if given is None or getattr(given, "__module__", "").startswith(f"spacy.lang.{vocab.lang}."):
        holder.get_noun_chunks = ChunksByLabels(vocab.lang, given)
    return holder.get_noun_chunks
