"""Reads tables of forms and lemmas: UniMorph's files, and those of spaCy's lookups."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from spacy.util import registry

from ..._io.files import content_suffix, list_files
from ..._io.text_input import read_chunks, split_lines, unquoted

_WORDNET, _LOOKUPS = "wordnet", "lookups:"
_WORDNET_TABLES = ("lemma_index", "lemma_exc")
_LEMMA_TABLES = (*_WORDNET_TABLES, "lemma_lookup")
_POS_NAMES = {"N": "NOUN", "PROPN": "NOUN", "V": "VERB", "AUX": "VERB"}
_POS_NAMES |= {name: name for name in ("NOUN", "VERB", "ADJ", "ADV")}
# A UniMorph repository also has these, and spaCy's folder has its other tables.
_OTHER_FILES = re.compile(
    r"(readme|licen[cs]e).*|.*(_licen[cs]e|\.derivations|\.segmentations|_lemma_rules|_lexeme_).*",
    re.IGNORECASE,
)


class Listed(NamedTuple):
    """`pos` is NOUN, VERB, ADJ or ADV, or empty for any other and where the table has none."""

    form: str
    lemma: str
    pos: str


def read_lexicon(source: str | Path) -> Iterator[Listed]:
    """`source` is a file, a folder, "wordnet" or "lookups:LANG"."""
    is_empty = True
    for file in _find_files(source):
        for listed in _read_json(file) if content_suffix(file) == ".json" else _read_rows(file):
            is_empty = False
            yield listed
    if is_empty:
        raise ValueError(f"{source}: this lexicon has no entries")


def _find_files(source: str | Path) -> list[Path]:
    name, path = str(source), Path(source)
    if path.is_dir():
        return [file for file in list_files(path) if not _OTHER_FILES.fullmatch(file.name)]
    if path.exists() or not (name == _WORDNET or name.startswith(_LOOKUPS)):
        return list_files(path)
    lang = "en" if name == _WORDNET else name.removeprefix(_LOOKUPS)
    wanted = _WORDNET_TABLES if name == _WORDNET else _LEMMA_TABLES
    if "en" not in registry.lookups:
        raise ValueError(f"The lexicon '{name}' needs a package: pip install spacy-lookups-data")
    tables = registry.lookups.get(lang) if lang in registry.lookups else {}
    files = [Path(file) for table, file in sorted(tables.items()) if table.startswith(wanted)]
    if not files:
        raise ValueError(f"spacy-lookups-data has no lemmas for the language '{lang}'.")
    return [file if file.exists() else Path(f"{file}.gz") for file in files]


def _pos(name: str) -> str:
    return _POS_NAMES.get(name.upper(), "")


def _read_rows(file: Path) -> Iterator[Listed]:
    for number, line in enumerate(split_lines(read_chunks(file)), start=1):
        if not line.strip() or (line.startswith("#") and "\t" not in line):
            continue
        fields = [unquoted(field.strip()).strip() for field in line.rstrip().split("\t")]
        if not (2 <= len(fields) <= 4 and fields[0] and fields[1]):
            raise ValueError(
                f"{file}, line {number}: expected a lemma, a form and optional features, "
                f"with tabs between them, and found {line[:60]!r}"
            )
        names = map(_pos, re.split(r"[;.|]", fields[2]) if len(fields) > 2 else ())
        yield Listed(fields[1], fields[0], next(filter(None, names), ""))


def _read_json(file: Path) -> Iterator[Listed]:
    try:
        table = json.loads("".join(read_chunks(file)))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"{file}: this is not JSON ({error})") from None
    if not isinstance(table, dict):
        raise ValueError(f"{file}: expected a table of forms and lemmas, as spaCy's lookups have")
    # An index lists the lemmas of each part of speech. "en_lemma_lookup_noun" is for one of them.
    is_index = any(map(_pos, table)) and all(
        key.isascii() and len(key) <= 5 and isinstance(value, list) for key, value in table.items()
    )
    own_pos = _pos(file.name.partition(".")[0].rpartition("_")[2])
    for key, value in table.items():
        if is_index:
            yield from (Listed(lemma, lemma, _pos(key)) for lemma in _lemmas(file, key, value))
        elif isinstance(value, dict):
            for form, lemmas in value.items():
                yield from (Listed(form, lemma, _pos(key)) for lemma in _lemmas(file, form, lemmas))
        else:
            yield from (Listed(key, lemma, own_pos) for lemma in _lemmas(file, key, value))


def _lemmas(file: Path, key: str, value: Any) -> list[str]:
    lemmas = value if isinstance(value, list) else [value]
    if not all(isinstance(lemma, str) for lemma in lemmas):
        raise ValueError(f"{file}: the entry {key!r} is neither a lemma nor a list of lemmas")
    return [lemma for lemma in lemmas if lemma and key]
