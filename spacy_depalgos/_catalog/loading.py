"""Loading a ready pipeline, whichever a command's --model names, or only a language's Vocab."""

from typing import Any

import spacy
from spacy.language import Language
from spacy.util import get_lang_class
from spacy.vocab import Vocab, create_vocab

from .ready import BUNDLED, is_ready, path


def load(lang: str = "en", **options: Any) -> Language:
    """Load a ready pipeline. `options`, such as `config` or `exclude`, go to `spacy.load`."""
    folder = path(lang)
    if lang == BUNDLED:
        # Its saved rules are those of its config, which spaCy has built already by then.
        exclude = options.get("exclude", [])
        options["exclude"] = ["tokenizer", *([exclude] if isinstance(exclude, str) else exclude)]
    return spacy.load(folder, **options)


def load_pipeline(name: str, *, confidence: bool = False) -> Language:
    """Load a ready pipeline, a folder or an installed package.

    `confidence` turns on that setting of the last component that has it.
    """
    nlp = _load(name, {})
    if not confidence:
        return nlp
    able = [pipe for pipe in nlp.pipe_names if "confidence" in nlp.get_pipe_config(pipe)]
    if not able:
        raise ValueError(
            f"--confidence needs a depalgos parser; {name} has only: {', '.join(nlp.pipe_names)}"
        )
    if nlp.get_pipe_config(able[-1])["confidence"]:
        return nlp
    return _load(name, {"components": {able[-1]: {"confidence": True}}})


def _load(name: str, config: dict[str, Any]) -> Language:
    try:
        if is_ready(name):
            return load(name, config=config)
        return spacy.load(name, config=config)
    except Exception as error:  # A damaged pipeline can fail in any of its components' readers.
        raise ValueError(f"cannot load the pipeline {name}: {error}") from error


def bare_vocab(lang: str) -> Vocab:
    """No tokenizer is made: those of some languages need further packages."""
    try:
        defaults = get_lang_class(lang).Defaults
    except ImportError:
        raise ValueError(f"spaCy has no language {lang!r}; --lang xx suits any") from None
    return create_vocab(lang, defaults)
