"""The relations of roots that a treebank does not call "root".

`user_data["root_relations"]` lists them by token index, for users to read and write. A note on each
root lets its entry be found again after tokens are merged or the Doc is sliced.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.tokens import Doc

from .conventions import ROOT_RELATIONS_KEY
from .notes import note_key, read_notes, tokens_at

_NOTE = "depalgos_root_relation"


def read_root_relations(doc: Doc) -> list[tuple[int, str]]:
    """(token, relation), by the Doc's present tokens."""
    if not doc.user_data:
        return []
    listed, notes = doc.user_data.get(ROOT_RELATIONS_KEY), read_notes(doc, _NOTE)
    if not (listed or notes):
        return []
    tokens = tokens_at(doc, [character for character, _ in notes]) if notes else []
    found = [
        (index, token if token >= 0 and _overlap(text, doc[token].text) else -1, relation)
        for token, (_, (index, text, relation)) in zip(tokens, notes)
    ]
    if listed is None:  # `Doc.from_docs` keeps only the notes.
        pairs = [(token, relation) for _, token, relation in found]
    else:
        moved = {index: token for index, token, _ in found}
        pairs = [(moved.get(index, index), relation) for index, relation in listed]
    return [(token, relation) for token, relation in pairs if 0 <= token < len(doc)]


def _overlap(noted: str, text: str) -> bool:
    """Whether the token is the noted one, a merge that holds it, or its first part."""
    return noted in text or noted.startswith(text)


def write_root_relations(doc: Doc, pairs: Iterable[Sequence[Any]]) -> None:
    """Replace them with these pairs of token and relation."""
    if doc.user_data:
        for key in [ROOT_RELATIONS_KEY, *(note_key(_NOTE, at) for at, _ in read_notes(doc, _NOTE))]:
            doc.user_data.pop(key, None)
    for index, relation in pairs:
        doc.user_data.setdefault(ROOT_RELATIONS_KEY, []).append([index, relation])
        doc.user_data[note_key(_NOTE, doc[index].idx)] = index, doc[index].text, relation
