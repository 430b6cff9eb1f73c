"""JSON Lines with entities: on each line a "text", and "entities" by their characters."""

import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

from spacy.tokens import Doc, Span

from ..._io.files import display_name
from ..._io.text_input import read_chunks, split_lines
from ..._shards.records import read_records

# The others are those of Prodigy and of doccano.
_FIELDS = ("entities", "spans", "label", "labels")

Marked = list[tuple[int, int, str]]  # entities, by their characters


def read_marked_texts(
    path: Path, encoding: str | None, skip_invalid: bool
) -> Iterator[tuple[int, str, Marked]]:
    """Each record's line, text and entities."""
    name = display_name(path)
    for text, record in read_records(split_lines(read_chunks(path, encoding)), name, skip_invalid):
        with _reporting(f"{name}, line {record.line}", skip_invalid):
            marked = _marked(json.loads(record.fields), text)
            yield record.line, text, marked


@contextmanager
def _reporting(place: str, skip_invalid: bool) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if not skip_invalid:
            raise ValueError(f"{place}: {error} (--skip-invalid skips such records)") from None
        warnings.warn(f"skipped {place}: {error}", stacklevel=1)


def read_entity_records(
    path: Path, tokenize: Callable[[str], Doc], encoding: str | None, skip_invalid: bool
) -> Iterator[Doc]:
    """A Doc for each record. An entity that begins or ends inside a token takes the whole token."""
    name, widened = display_name(path), []
    for line, text, marked in read_marked_texts(path, encoding, skip_invalid):
        doc = tokenize(text)
        with _reporting(f"{name}, line {line}", skip_invalid):
            spans = [_span(doc, *entity) for entity in marked]
            _check_apart(spans)
            wanted = (text[start:end].strip() for start, end, _ in marked)
            widened += [line for span, own in zip(spans, wanted) if span.text.strip() != own]
            doc.set_ents(spans)
            yield doc
    if widened:
        warnings.warn(
            f"{name}: widened {len(widened)} entities to whole tokens, the first at line "
            f"{widened[0]}",
            stacklevel=1,
        )


def _marked(fields: dict[str, Any], text: str) -> Marked:
    entities = next((fields[key] for key in _FIELDS if isinstance(fields.get(key), list)), None)
    if entities is None:
        raise ValueError('the record has no list of "entities"')
    return list(dict.fromkeys(_checked(entity, text) for entity in entities))


def _checked(entity: object, text: str) -> tuple[int, int, str]:
    match entity:
        case (
            [int(start), int(end), str(label)]
            | {"start": int(start), "end": int(end), "label": str(label)}
            | {"start": int(start), "end": int(end), "type": str(label)}
            | {"start_offset": int(start), "end_offset": int(end), "label": str(label)}
        ) if label and 0 <= start < end <= len(text) and text[start:end].strip():
            return start, end, label
    raise ValueError(
        f"expected an entity as [start, end, type] within the text's {len(text)} characters, "
        f"found {json.dumps(entity)[:60]}"
    )


def _span(doc: Doc, start: int, end: int, label: str) -> Span:
    tokens = [t.i for t in doc if t.idx < end and start < t.idx + len(t) and not t.is_space]
    return Span(doc, tokens[0], tokens[-1] + 1, label)


def _check_apart(spans: list[Span]) -> None:
    for first, second in pairwise(sorted(spans, key=lambda span: span.start)):
        if second.start < first.end:
            raise ValueError(f"the entities {first.text!r} and {second.text!r} overlap")
