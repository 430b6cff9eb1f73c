"""Base noun phrases from trees with the labels of Universal Dependencies, in any language."""

from collections.abc import Collection, Iterator

from spacy.tokens import Doc, Span, Token

_NOMINALS = frozenset(["NOUN", "PROPN", "PRON"])
# The relations that make a word a noun phrase when the Doc has no POS.
_NOMINAL_RELATIONS = frozenset(
    ["nsubj", "nsubjpass", "obj", "dobj", "iobj", "obl", "nmod", "appos", "vocative"]
)
# `name` and `mwe` are of version 1.
_PARTS = frozenset(["compound", "fixed", "flat", "goeswith", "mwe", "name"])
_MODIFIERS = _PARTS | {"amod", "clf", "det", "nummod"}
_SUBTYPED_MODIFIERS = frozenset(["nmod:poss", "nmod:desc"])


def is_universal(labels: Collection[str]) -> bool:
    """Whether a parser's labels are those of Universal Dependencies. Older Stanford labels and
    those of spaCy's English pipelines share many of them, but hang nouns from prepositions."""
    types = {label.partition(":")[0] for label in labels}
    return "nsubj" in types and bool(types & {"obj", "obl", "nmod"}) and "pobj" not in types


def noun_chunks(text: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """Each nominal with the modifiers that adjoin it, such as "a rich neighbour". Chunks do not
    nest, so a possessor or a part of a name has none of its own."""
    doc = text.doc
    if not doc.has_annotation("DEP"):
        raise ValueError("Noun chunks need a tree. Run the Doc through the pipeline's parser.")
    first, end = (text.start, text.end) if isinstance(text, Span) else (0, len(doc))
    found = [
        (_reach(word, -1), _reach(word, 1) + 1) for word in doc[first:end] if _is_nominal(word)
    ]
    label, free = doc.vocab.strings.add("NP"), first
    for start, stop in sorted(found, key=lambda chunk: (chunk[0], -chunk[1])):
        if free <= start and stop <= end:
            yield start, stop, label
            free = stop


def _relation(word: Token) -> str:
    return word.dep_.partition(":")[0]


def _is_nominal(word: Token) -> bool:
    if word.pos_ in ("", "X"):
        return _relation(word) in _NOMINAL_RELATIONS
    if word.pos_ == "PART":  # A Chinese suffix, such as 站 in 地铁站, heads its word.
        return _relation(word) not in _MODIFIERS and any(
            _relation(child) == "compound" for child in word.lefts
        )
    return word.pos_ in _NOMINALS and _relation(word) not in ("expl", "fixed", "goeswith", "mwe")


def _reach(word: Token, step: int) -> int:
    """The last token on one side, going outward for as long as modifiers follow each other."""
    edge = passed = word.i
    for child in reversed(list(word.lefts)) if step < 0 else word.rights:
        near, far = (child.left_edge.i, child.right_edge.i)[::step]
        is_modifier = _relation(child) in _MODIFIERS or child.dep_ in _SUBTYPED_MODIFIERS
        is_mark = _relation(child) == "punct" or child.is_space
        if near != passed + step or not (is_modifier or is_mark):
            break
        passed = far
        while is_modifier and word.doc[far].is_space and far != near:
            far -= step
        edge = far if is_modifier else edge
    return edge
