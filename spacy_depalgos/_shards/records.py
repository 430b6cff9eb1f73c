"""JSON Lines input: an object to a line, with a "text" and any other fields."""

import json
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..treebank._cells import UNDECODED

# JSON can spell half of a character, as it does where a text was cut short. spaCy cannot hold one.
_SURROGATE = re.compile("[\ud800-\udfff]")
_KINDS = {list: "a list", dict: "an object", str: "a string", bool: "true or false"}


class Record(NamedTuple):
    line: int
    fields: str  # all but the text, as JSON, which holds numbers and strings that msgpack cannot


def read_records(
    lines: Iterable[str], name: str, skip_invalid: bool
) -> Iterator[tuple[str, Record]]:
    """Each record's text, and the rest of it."""
    skipped, first_message = 0, ""
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            text, fields = _read_record(line)
        except (ValueError, RecursionError) as error:
            message = f"{name}, line {number}: {error}"
            if not skip_invalid:
                raise ValueError(f"{message} (--skip-invalid skips such records)") from None
            skipped, first_message = skipped + 1, first_message or message
        else:
            yield text, Record(number, fields)
    if skipped:
        message = f"skipped {skipped} invalid record(s); the first: {first_message}"
        warnings.warn(message, stacklevel=1)


def _read_record(line: str) -> tuple[str, str]:
    try:
        record = json.loads(line, strict=False)
    except json.JSONDecodeError as error:
        raise ValueError(
            f"expected one whole JSON object on the line ({error.msg}: column {error.colno})"
        ) from None
    if not isinstance(record, dict):
        raise ValueError(f'expected a JSON object with a "text", found {_kind(record)}')
    if "text" not in record:
        others = ", ".join(map(json.dumps, list(record)[:10])) or "none"
        raise ValueError(f'the record has no "text" (its fields: {others})')
    if not isinstance(text := record.pop("text"), str):
        raise ValueError(f'the record\'s "text" must be a string, not {_kind(text)}')
    return _SURROGATE.sub(UNDECODED, text), json.dumps(record)


def _kind(value: object) -> str:
    return "null" if value is None else _KINDS.get(type(value), "a number")
