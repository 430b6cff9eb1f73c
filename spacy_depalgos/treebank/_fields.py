"""The other fields of a JSON record, as CoNLL-U comments and in a Doc's `user_data`."""

import json
from typing import Any
from unicodedata import is_normalized

from spacy.tokens import Doc

from .._docs.conventions import GOLD_MULTIWORDS_KEY, PARAGRAPHS_KEY, ROOT_RELATIONS_KEY
from ._cells import UNDECODED, form_cell
from .docs import SOURCE_KEY

FIELDS_COMMENT = "# meta = "
_NAMES_KEY = "depalgos_fields"
_OWN_KEYS = (SOURCE_KEY, ROOT_RELATIONS_KEY, GOLD_MULTIWORDS_KEY, PARAGRAPHS_KEY)


def newdoc_comment(name: str) -> str:
    return f"# newdoc id = {cell}" if (cell := form_cell(name)) else "# newdoc"


def field_comments(fields: dict[str, Any], default_id: str = "") -> list[str]:
    """The comments that open a record."""
    own_id = fields.get("id")
    comments = [newdoc_comment(str(own_id) if type(own_id) in (str, int) else default_id)]
    if fields:
        text = json.dumps(fields, ensure_ascii=False, default=str)
        is_allowed = text.isprintable() and is_normalized("NFC", text) and UNDECODED not in text
        comments.append(FIELDS_COMMENT + (text if is_allowed else json.dumps(fields, default=str)))
    return comments


def store_fields(doc: Doc, fields: dict[str, Any]) -> None:
    storable = _storable(fields)
    doc.user_data.update({_key(name): value for name, value in storable.items()})
    doc.user_data[_NAMES_KEY] = list(storable)


def stored_comments(doc: Doc) -> list[str]:
    """The comments of the record that the Doc was made of, if it was."""
    stored = doc.user_data
    if _NAMES_KEY not in stored:
        return []
    return field_comments({n: stored[_key(n)] for n in stored[_NAMES_KEY] if _key(n) in stored})


def _key(name: str) -> str:
    """A field must not pass for one of our own entries, nor then for another field."""
    bare = name.lstrip("_")
    return f"_{name}" if bare in _OWN_KEYS or bare.startswith("depalgos_") else name


def _storable(value: object) -> Any:
    """msgpack holds neither integers of over 64 bits nor half characters; they become text."""
    if isinstance(value, dict):
        return {_storable(key): _storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_storable, value))
    if isinstance(value, str):
        return value.encode("utf-8", "backslashreplace").decode()
    return str(value) if isinstance(value, int) and not -(2**63) <= value < 2**64 else value
