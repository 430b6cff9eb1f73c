"""What components declare that they do."""

import spacy
from thinc.api import Config

# A sourced component has no factory in the config, so spaCy's usual name speaks for it.
_ASSIGNED_BY_NAME = {"parser": ["token.head"], "ner": ["doc.ents"]}


def assigned_by(config: Config) -> set[str]:
    """The attributes that the config's enabled components set, such as "token.head"."""
    nlp, assigned = spacy.blank("xx"), set[str]()
    for name, block in config.get("components", {}).items():
        if name in config["nlp"].get("disabled", ()):
            continue
        if nlp.has_factory(factory := block.get("factory", "")):
            assigned.update(nlp.get_factory_meta(factory).assigns)
        else:
            assigned.update(_ASSIGNED_BY_NAME.get(name, ()))
    return assigned


def is_trainable(component: object) -> bool:
    return bool(getattr(component, "is_trainable", False))


def is_network(component: object) -> bool:
    """Whether it learns in small batches, by the steps of an optimizer."""
    return bool(getattr(component, "is_network", False))


def is_stacked(component: object) -> bool:
    """Whether it is an algorithm on a network, which then does all the learning."""
    return getattr(component, "_network", None) is not None
