"""Trainable dependency parsers for spaCy."""

from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from .pipeline.constraints import Constraints
from .pipeline.parse import Parse

__all__ = ["Constraints", "Parse", "load"]

_BUNDLED = Path(__file__).parent / "bundled"


def load(lang: str = "en", **options: Any) -> Language:
    """Load a bundled pipeline. `options`, such as `config` or `exclude`, go to `spacy.load`."""
    available = sorted(path.parent.name for path in _BUNDLED.glob("*/config.cfg"))
    if lang not in available:
        raise ValueError(
            f"No pipeline is bundled for {lang!r}, only for {available}. Train one with "
            "`spacy project run all`, and open it with spacy.load."
        )
    # The saved tokenizer is the language's default, which spaCy has built already by then.
    exclude = options.pop("exclude", [])
    exclude = ["tokenizer", *([exclude] if isinstance(exclude, str) else exclude)]
    return spacy.load(_BUNDLED / lang, exclude=exclude, **options)
