"""Multiword tokens on a Doc whose text must stay as it was given.

Such a token's own characters are cut among its words. Their true forms are kept in `user_data`, and
in lower case as their norms. contractions.py has the tokens that are too short to be cut.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from spacy.attrs import LOWER, NORM
from spacy.strings import StringStore
from spacy.tokens import Doc, Span, Token

from .notes import note_key, read_notes
from .token_arrays import unequal_rows
from .typography import composed

MULTIWORD_NOTE = "depalgos_multiword"
# In the `cfg` of a Vocab whose tokenizer gives true forms as norms: the texts that have others.
SPECIAL_CASES_KEY = "depalgos_special_cases"
_MAX_WORDS = 32
_START = attrgetter("idx")


class Multiword(NamedTuple):
    """Or one word that has a line break inside it."""

    start: int  # its first token
    text: str
    forms: Sequence[str]

    @property
    def end(self) -> int:
        return self.start + len(self.forms)


def multiword_key(character: int) -> Any:
    """Where `user_data` has (text, *forms) for the multiword token that starts there."""
    return note_key(MULTIWORD_NOTE, character)


def copy_multiwords(source: Doc, target: Doc) -> None:
    for found in find_multiwords(source):
        target.user_data[multiword_key(source[found.start].idx)] = found.text, *found.forms


def find_multiwords(text: Doc | Span) -> list[Multiword]:
    """In order, numbered from the text's first token. Those that were retokenized are left out."""
    stored: Any = text.doc.user_data
    if not stored:
        entries = []
    elif isinstance(text, Doc):
        entries = read_notes(text, MULTIWORD_NOTE)
    else:
        entries = [(t.idx, stored[key]) for t in text if (key := multiword_key(t.idx)) in stored]
    if not entries:
        return list(_from_norms(text))
    tokens: Any = text
    found = []
    for character, (surface, *forms) in entries:
        first = bisect_left(tokens, character, key=_START)
        last = first + len(forms) - 1
        # CoNLL-U has no way to write a NUL inside a token, so such words stand alone.
        if last >= len(text) or text[first].idx != character or "\0" in surface:
            continue
        size = (final := text[last]).idx + len(final) - character
        if len(surface) < len(forms):
            if text[last - 1].whitespace_ or not final.is_space:
                continue
            # Its accents may be decomposed in the Doc, and are composed in `surface`.
            size = len(composed(text[first:last].text)) + len(final)
        if size == max(len(surface), len(forms)):
            found.append(Multiword(first, surface, forms))
    return found


def _from_norms(text: Any) -> Iterator[Multiword]:
    """`Span.as_doc` and `DocBin` leave `user_data` behind unless they are asked to take it."""
    if SPECIAL_CASES_KEY not in text.vocab.cfg or not len(text):
        return
    end = 0
    for index in unequal_rows(text.to_array([NORM, LOWER])):
        if index < end or not _has_form_as_norm(text[index]):
            continue
        start, end = index, index + 1
        while start and _are_joined(text[start - 1], text[start]):
            start -= 1
        while end < len(text) and _are_joined(text[end - 1], text[end]):
            end += 1
        tokens = text[start:end]
        if (whole := composed(tokens.text.strip())) in text.vocab.cfg[SPECIAL_CASES_KEY]:
            continue
        if len(tokens) > 1 or _is_wrapped(tokens[0]):
            yield Multiword(start, whole, [_form_of(token, whole) for token in tokens])


def _has_form_as_norm(token: Token) -> bool:
    is_own = SPECIAL_CASES_KEY in token.vocab.cfg and token.norm != token.lex.norm
    return is_own and not token.norm_.isspace()


def _is_wrapped(token: Token) -> bool:
    return len(token.text.strip().splitlines()) > 1


def _are_joined(first: Token, second: Token) -> bool:
    is_word = second.text.replace("-", "").isalpha() or (
        second.is_space and _has_form_as_norm(second)
    )
    return is_word and first.text.replace("-", "").isalpha() and not first.whitespace_


def _form_of(token: Token, whole: str) -> str:
    if not _has_form_as_norm(token):
        return token.text
    if _is_wrapped(token):
        return "".join(token.text.split())
    if len(whole) > 1 and whole.isupper():
        return token.norm_.upper()
    return token.norm_.capitalize() if token.text[0].isupper() else token.norm_


def show_true_forms(multiword: Multiword, values: dict[str, Any], strings: StringStore) -> None:
    """Change the attribute `values` of its segments to those of a treebank's words."""
    (first, surface, forms), end = multiword, multiword.end
    for token, form in enumerate(forms, first):
        values["ORTH"][token] = strings.add(form)
        if "IS_SPACE" in values:
            values["IS_SPACE"][token] = 0
    if "SPACY" in values:
        values["SPACY"][first : end - 1] = "".join(forms) != surface
        if len(surface) < len(forms):
            values["SPACY"][end - 1] = 1


def true_form(token: Token) -> str:
    """The word that the token stands for, which is its text outside a multiword token. A token
    that holds two words has both, with a space between them."""
    doc, first = token.doc, token.i
    while first and not doc[first - 1].whitespace_ and token.i - first < _MAX_WORDS:
        first -= 1
    for multiword in find_multiwords(doc[first : token.i + _MAX_WORDS]):
        if multiword.start <= token.i - first < multiword.end:
            return multiword.forms[token.i - first - multiword.start]
    is_contraction = len(composed(token.text)) == 1 and " " in token.norm_
    return _form_of(token, token.text) if is_contraction or _is_wrapped(token) else token.text


if not Token.has_extension("true_form"):
    Token.set_extension("true_form", getter=true_form)
