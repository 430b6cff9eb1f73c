"""Multiword tokens on a Doc whose text must stay as it was given.

Such a token's own characters are cut among its words, and their true forms are kept in
`user_data`. A token with one character too few, such as Portuguese "à", gives its last word the
whitespace character that follows it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from spacy.attrs import IDX, LENGTH
from spacy.strings import StringStore
from spacy.tokens import Doc, Span, Token

from .notes import note_key, read_notes
from .typography import composed

_NOTE = "depalgos_multiword"
_MAX_WORDS = 32


class Multiword(NamedTuple):
    start: int  # its first token
    text: str
    forms: Sequence[str]

    @property
    def end(self) -> int:
        return self.start + len(self.forms)


def multiword_key(character: int) -> Any:
    """Where `user_data` has (text, *forms) for the multiword token that starts there."""
    return note_key(_NOTE, character)


def find_multiwords(text: Doc | Span) -> list[Multiword]:
    """In order, numbered from the text's first token. Those that were retokenized are left out."""
    stored: Any = text.doc.user_data
    if not stored or not len(text):
        return []
    if isinstance(text, Doc):
        entries = read_notes(text, _NOTE)
    else:
        entries = [(t.idx, stored[key]) for t in text if (key := multiword_key(t.idx)) in stored]
    if not entries:
        return []
    starts, lengths = text.to_array([IDX, LENGTH]).T.tolist()  # type: ignore[union-attr]
    token_at, found = dict(zip(starts, range(len(starts)))), []
    for character, (surface, *forms) in entries:
        first = token_at.get(character, len(starts))
        last = first + len(forms) - 1
        # CoNLL-U has no way to write a NUL inside a token, so such words stand alone.
        if last >= len(starts) or "\0" in surface:
            continue
        size = starts[last] + lengths[last] - character
        if len(surface) < len(forms) < size and text[last].is_space:
            # Its accents are decomposed in the Doc, and composed in `surface`.
            size = len(composed(text[first:last].text)) + lengths[last]
        if size == max(len(surface), len(forms)):
            found.append(Multiword(first, surface, forms))
    return found


def show_true_forms(multiword: Multiword, values: dict[str, Any], strings: StringStore) -> None:
    """Change the attribute `values` of its pieces to those of a treebank's words."""
    (first, surface, forms), end = multiword, multiword.end
    values["ORTH"][first:end] = [strings.add(form) for form in forms]
    if "IS_SPACE" in values:
        values["IS_SPACE"][first:end] = 0
    if "SPACY" in values:
        values["SPACY"][first : end - 1] = "".join(forms) != surface
        values["SPACY"][end - 1] |= len(surface) < len(forms)


def true_form(token: Token) -> str:
    """The word that the token stands for, which is its text outside a multiword token."""
    doc, first = token.doc, token.i
    while first and not doc[first - 1].whitespace_ and token.i - first < _MAX_WORDS:
        first -= 1
    for multiword in find_multiwords(doc[first : token.i + _MAX_WORDS]):
        if multiword.start <= token.i - first < multiword.end:
            return multiword.forms[token.i - first - multiword.start]
    return token.text


if not Token.has_extension("true_form"):
    Token.set_extension("true_form", getter=true_form)
