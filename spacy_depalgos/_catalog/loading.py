"""Loading a ready pipeline, whichever a command's --model names, or only a language's Vocab."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.util import dict_to_dot, dot_to_dict, get_lang_class, load_config
from spacy.vocab import Vocab, create_vocab

from .algorithms import NETWORK, PARSER, check_algorithm, use_algorithm
from .ready import BUNDLED, default_pipeline, find_folder, is_ready, path, ready_folder

# A setting for the algorithm that is meant for its network too.
_SHARED_SETTINGS = ("max_length", "n_threads")
_LEARNED_TOKENIZER = "spacy_depalgos.Tokenizer.v1"


def load(
    lang: str | Path | None = None, *, algorithm: str | None = None, **options: object
) -> Language:
    """Load a ready pipeline, or one of your own by its folder or package.

    With an `algorithm`, the trees come from that search, on the scores of the pipeline's network.
    `options`, such as `config` or `exclude`, go to `spacy.load`.
    """
    name = default_pipeline(algorithm) if lang is None else str(lang)
    is_own = ready_folder(name) is None and find_folder(name) is not None
    return _open(name if is_own else path(name), algorithm, options)


def load_pipeline(
    name: str, *, confidence: bool = False, algorithm: str | None = None, gives_docs: bool = True
) -> Language:
    """Load a ready pipeline, a folder or an installed package.

    `confidence` turns on that setting of the last parser that has it. Unless the caller
    `gives_docs` to anyone, spaCy's data for the language may be left out; French takes seconds.
    """
    config = {"nlp": {"lang": "xx"}} if not gives_docs and _ignores_language(name) else {}
    nlp = _load(name, algorithm, config)
    if not confidence:
        return nlp
    parsers = (n for n in nlp.pipe_names if "token.head" in nlp.get_pipe_meta(n).assigns)
    able = [pipe for pipe in parsers if "confidence" in nlp.get_pipe_config(pipe)]
    if not able:
        raise ValueError(
            f"--confidence needs a depalgos parser; {name} has only: {', '.join(nlp.pipe_names)}"
        )
    if nlp.get_pipe_config(able[-1])["confidence"]:
        return nlp
    return _load(name, algorithm, {**config, "components": {able[-1]: {"confidence": True}}})


def _ignores_language(name: str) -> bool:
    """Whether its tokenizer is a learned one, and no code but ours ever sees its tokens."""
    config = _saved_config(name)
    settings = dict_to_dot({key: config.get(key, {}) for key in ("nlp", "components")})
    code = (
        str(value)
        for key, value in settings.items()
        if key.endswith(".factory") or ("@" in key and not key.endswith(("@scorers", "@vectors")))
    )
    return (
        settings.get("nlp.tokenizer.@tokenizers") == _LEARNED_TOKENIZER
        and find_spec(f"spacy.lang.{settings.get('nlp.lang')}") is not None
        and all(name.startswith(("depalgos_", "spacy_depalgos.")) for name in code)
    )


def _load(name: str, algorithm: str | None, config: dict[str, Any]) -> Language:
    try:
        return _open(path(name) if is_ready(name) else name, algorithm, {"config": config})
    except Exception as error:  # A damaged pipeline can fail in any of its components' readers.
        raise ValueError(f"cannot load the pipeline {name}: {error}") from error


def _open(source: str | Path, algorithm: str | None, options: dict[str, Any]) -> Language:
    if source == ready_folder(BUNDLED):
        # Its saved rules are those of its config, which spaCy has built already by then.
        exclude = options.get("exclude", [])
        options["exclude"] = ["tokenizer", *([exclude] if isinstance(exclude, str) else exclude)]
    if algorithm is None:
        return spacy.load(source, **options)
    check_algorithm(algorithm)
    config = dot_to_dict(dict_to_dot(options.get("config", {}), for_overrides=True))
    components = config.setdefault("components", {})
    settings = components.pop(PARSER, {})
    shared = {key: settings[key] for key in _SHARED_SETTINGS if key in settings}
    if own := {**shared, **components.pop(NETWORK, {})}:
        components[NETWORK if _has_component(source, NETWORK) else PARSER] = own
    return use_algorithm(spacy.load(source, **{**options, "config": config}), algorithm, settings)


def _has_component(source: str | Path, name: str) -> bool:
    return name in _saved_config(str(source)).get("components", {})


def _saved_config(name: str) -> dict[str, Any]:
    """Empty if it cannot be read. Loading the pipeline will say what is wrong."""
    try:
        return load_config((find_folder(name) or Path(name)) / "config.cfg")
    except Exception:
        return {}


def bare_vocab(lang: str) -> Vocab:
    """No tokenizer is made: those of some languages need further packages."""
    try:
        defaults = get_lang_class(lang).Defaults
    except ImportError:
        raise ValueError(f"spaCy has no language {lang!r}; --lang xx suits any") from None
    return create_vocab(lang, defaults)
