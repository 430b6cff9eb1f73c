"""Settings in YAML, checked against a dataclass."""

import json
import unicodedata
from pathlib import Path
from typing import Any, TypeVar

import srsly
from pydantic import TypeAdapter, ValidationError

_Kind = TypeVar("_Kind")


def read_mapping(file: Path) -> dict[str, Any]:
    try:
        data = srsly.read_yaml(file)
    except ValueError as error:
        raise ValueError(f"{file} is not YAML in UTF-8: {error}") from None
    if not isinstance(data, dict):
        raise ValueError(f"{file} must hold keys and their values.")
    return data


def validated(kind: type[_Kind], data: dict[str, Any], *place: object) -> _Kind:
    """An error names the key, after the `place` of the data in its file."""
    try:
        # As JSON, in which strict validation takes a mapping for a dataclass.
        return TypeAdapter(kind).validate_json(json.dumps(data, default=str), strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, (*place, *first["loc"])))
        raise ValueError(f"`{key}`: {first['msg']}.") from None


def read_checked(kind: type[_Kind], file: Path, *, has_words: bool = False) -> _Kind:
    """Words are put in NFC, as the text is that they must match. A path would not survive that."""
    data = read_mapping(file)
    if has_words:
        text = json.dumps(data, default=str, ensure_ascii=False)
        data = json.loads(unicodedata.normalize("NFC", text))
    try:
        return validated(kind, data)
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
