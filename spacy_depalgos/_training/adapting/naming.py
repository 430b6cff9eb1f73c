"""An adapted pipeline's own name, and its base's licence with a note of the change."""

import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

from spacy.language import Language

from ..._catalog.ready import find_folder

LICENCE = "LICENSE"
NOTE_OPENING = "This pipeline was made by spacy-depalgos from"
_VERSION, _WIDTH = "0.1.0", 100


def describe_change(nlp: Language, name: str, changed: Sequence[str]) -> str:
    """Rewrite the pipeline's `meta`, and return a note for its licence."""
    meta = nlp.meta
    base = f"{meta['lang']}_{meta['name']} {meta['version']}"
    name = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_").removeprefix(f"{meta['lang']}_")
    if not name.isidentifier() or name == meta["name"]:
        name = "_".join(filter(None, ["adapted", name]))
    change = f"It was adapted to other data, which changed its {', '.join(changed)}."
    note = f"{NOTE_OPENING} {base}. {change if changed else 'Its weights are unchanged.'}"
    meta.update(name=name, version=_VERSION, description=note)
    for key in ("performance", "performance_data") if changed else ():
        meta.pop(key, None)
    return note


def write_licence(base: str, note: str, folder: Path) -> None:
    """If the base has one. A package keeps it beside its pipeline's folder, or inside."""
    source = find_folder(base)
    files = [*source.glob(LICENCE), *source.glob(f"*/{LICENCE}")] if source else []
    if files:
        opening = textwrap.fill(f"{note} The licence of that base follows.", _WIDTH)
        (folder / LICENCE).write_bytes(f"{opening}\n\n".encode() + files[0].read_bytes())
