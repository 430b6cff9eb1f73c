"""Entities in training: as columns that follow their words, and the component that learns them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.attrs import ENT_TYPE
from spacy.language import Language
from spacy.tokens import Doc, DocBin
from thinc.api import Config

from ..._docs.conventions import ENTITY_ATTRIBUTES, INSIDE, UNKNOWN
from ..loop.capabilities import assigned_by

_NETWORK, _READER = "depalgos_neural", "depalgos_neural_ner"


def entities_within(doc: Doc, starts: Sequence[int]) -> np.ndarray:
    """[tokens, ENTITY_ATTRIBUTES]. An entity that runs over one of the sentence `starts` becomes
    unknown, since neither half is an entity."""
    columns = doc.to_array(list(ENTITY_ATTRIBUTES)).reshape(-1, len(ENTITY_ATTRIBUTES))
    is_inside = columns[:, 0] == INSIDE
    if cut := [start for start in starts if is_inside[start]]:
        entity_of_token = np.cumsum(~is_inside)
        columns[np.isin(entity_of_token, entity_of_token[cut])] = UNKNOWN
    return columns


def holds_entities(files: Iterable[Path]) -> bool:
    """Whether one of these .spacy files has any."""
    docbins = (DocBin().from_disk(file) for file in files)
    return any(
        tokens[:, docbin.attrs.index(ENT_TYPE)].any()
        for docbin in docbins
        if ENT_TYPE in docbin.attrs
        for tokens in docbin.tokens
    )


def can_learn_entities(config: Config) -> bool:
    return "doc.ents" in assigned_by(config) or _network_of(config) is not None


def add_entity_reader(nlp: Language) -> Any:
    """Add and return a component that gives the pipeline's network an entity head when it is
    initialized. None if the pipeline has no such network, or finds entities already."""
    network = _network_of(nlp.config)
    if network is None or "doc.ents" in assigned_by(nlp.config):
        return None
    name = _READER if "ner" in nlp.component_names else "ner"
    return nlp.add_pipe(_READER, name, config={"network": network})


def _network_of(config: Config) -> str | None:
    enabled = (n for n in config["nlp"]["pipeline"] if n not in config["nlp"].get("disabled", ()))
    return next((n for n in enabled if config["components"][n].get("factory") == _NETWORK), None)
