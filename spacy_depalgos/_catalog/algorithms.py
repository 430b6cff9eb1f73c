"""Turns a pipeline with a network into one whose parser is one of the papers' algorithms."""

from collections.abc import Mapping
from typing import Any

from spacy.language import Language

ALGORITHMS = ("swap", "stepback", "topdown", "graph", "dlm", "astar")
PARSER, NETWORK, _TAGGER = "parser", "network", "tagger"
# The algorithm takes these from the network, unless it is given its own.
_INHERITED = ("max_length", "confidence", "n_threads")


def check_algorithm(algorithm: str) -> None:
    if algorithm not in ALGORITHMS:
        raise ValueError(f"The algorithm must be one of {list(ALGORITHMS)}, not {algorithm!r}.")


def use_algorithm(nlp: Language, algorithm: str, settings: Mapping[str, Any]) -> Language:
    """The algorithm becomes the component `parser`. The network is disabled, and only scores."""
    name = _find_network(nlp)
    network: Any = nlp.get_pipe(name)
    was_enabled = name not in nlp.disabled
    is_enabled = PARSER not in nlp.disabled if PARSER in nlp.component_names else was_enabled
    if name == PARSER:
        name = _rename_network(nlp, NETWORK)
    nlp.disable_pipe(name)
    place = name
    if PARSER in nlp.component_names:
        nlp.enable_pipe(PARSER)
        nlp.rename_pipe(PARSER, place := f"earlier_{PARSER}")
    own = {key: value for key, value in nlp.get_pipe_config(name).items() if key in _INHERITED}
    config = {**own, **settings, "arc_scorer": name}
    parser: Any = nlp.add_pipe(f"depalgos_{algorithm}", PARSER, after=place, config=config)
    if place != name:
        nlp.remove_pipe(place)
    if was_enabled and getattr(network.settings, "write_tags", False):
        tagger = f"{name}_{_TAGGER}" if _TAGGER in nlp.component_names else _TAGGER
        config = {"network": name, "overwrite": network.settings.overwrite}
        nlp.add_pipe("depalgos_neural_tagger", tagger, before=PARSER, config=config)
    if not is_enabled:
        nlp.disable_pipe(PARSER)
    parser._require_ready()
    return nlp


def _find_network(nlp: Language) -> str:
    names = [name for name, pipe in nlp.components if getattr(pipe, "is_network", False)]
    if not names:
        raise ValueError(
            "An algorithm needs a network's scores, and this pipeline has no depalgos_neural or "
            "depalgos_biaffine. For English, use en_neural or en_web."
        )
    return PARSER if PARSER in names else names[-1]


def _rename_network(nlp: Language, name: str) -> str:
    nlp.enable_pipe(PARSER)  # spaCy would keep the old name among the disabled.
    nlp.rename_pipe(PARSER, name)
    nlp.get_pipe(name).name = name  # type: ignore[attr-defined]
    for other, pipe in nlp.components:
        if hasattr(pipe, "follow_renaming"):
            nlp.get_pipe_config(other)["network"] = pipe.follow_renaming(PARSER, name)
    return name
