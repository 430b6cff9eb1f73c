"""Constraints in a Doc's `user_data`, kept by character so that they follow merges and slices."""

from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..._docs.notes import note_key, read_notes, tokens_at

# The name of the notes, and the key under which release 2 kept a list by token index.
KEY = "depalgos_constraints"
ANY, OUTSIDE = -1, -2


class Stored(NamedTuple):
    """In the Doc's tokens. A subtree starts at `child` and ends before `head`."""

    kind: str
    child: int
    head: int  # or ANY, or OUTSIDE if a slice has left it behind
    label: str


def store(doc: Doc, rule: Stored) -> None:
    """Each note is at its child's first character, and has the text there, so that a note which
    strays into another Doc binds nothing."""
    kind, child, head, label = rule
    start, text, step, head_text = doc[child].idx, doc[child].text, 0, ""
    if kind == "subtree":
        text = doc[child:head].text
    elif head != ANY:
        step, head_text = doc[head].idx - start, doc[head].text
    key = note_key(KEY, start)
    doc.user_data[key] = (*doc.user_data.get(key, ()), (kind, text, step, head_text, label))


def clear(doc: Doc) -> None:
    for key in [KEY, *(note_key(KEY, start) for start, _ in read_notes(doc, KEY))]:
        doc.user_data.pop(key, None)


def read(doc: Doc) -> list[Stored]:
    rules = [Stored(*rule) for rule in doc.user_data.get(KEY, ())]
    notes: list[Any] = [(start, *item) for start, items in read_notes(doc, KEY) for item in items]
    if not notes or not len(doc):
        return rules
    whole, characters = doc.text, []
    for start, kind, text, step, _, _ in notes:
        characters += [max(start, 0), start + (len(text) - 1 if kind == "subtree" else step)]
    tokens = tokens_at(doc, characters)
    for note, child, head in zip(notes, tokens[::2], tokens[1::2]):
        start, kind, text, step, head_text, label = note
        if kind == "subtree":
            rules += _subtree(doc, whole, start, text, child, head)
        elif not _stands_at(whole, start, text):
            continue
        elif not head_text:
            rules.append(Stored(kind, child, ANY, label))
        elif not _stands_at(whole, start + step, head_text):
            if kind == "fix":
                rules.append(Stored(kind, child, OUTSIDE, label))
        elif head != child or not step:  # An arc inside a merged token is gone.
            rules.append(Stored(kind, child, head, label))
    return rules


def _stands_at(whole: str, start: int, text: str) -> bool:
    return start >= 0 and whole.startswith(text, start)


def _subtree(doc: Doc, whole: str, start: int, text: str, first: int, last: int) -> list[Stored]:
    if _stands_at(whole, start, text):
        return [Stored("subtree", first, last + 1, "")]
    rest = text[max(-start, 0) :]
    overlap = whole[max(start, 0) :][: len(rest)]
    covers_all = start <= 0 and len(rest) >= len(whole.rstrip())
    is_cut = first >= 0 and overlap and rest.startswith(overlap) and not covers_all
    return [Stored("subtree", first, OUTSIDE, "")] if is_cut else []
