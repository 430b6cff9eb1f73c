"""What spaCy's own commands expect of a component, beyond the documented interface."""

import sys
from collections.abc import Callable
from typing import Any
from weakref import WeakValueDictionary

from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import Model

_OWNERS: WeakValueDictionary[int, Any] = WeakValueDictionary()


class ParserFactoryName(str):
    """`spacy evaluate --displacy-path` draws trees, and `spacy debug data` checks them, only if
    some factory is named "parser". To those commands, and to nothing else, ours go by that name."""

    def __eq__(self, other: object) -> bool:
        if str.__eq__("parser", other) is True:
            return sys._getframe(1).f_globals.get("__name__", "").startswith("spacy.cli.")
        return str.__eq__(self, other)

    __hash__ = str.__hash__


def set_owner(model: Model, component: Any) -> None:
    _OWNERS[model.id] = component


def predict_docs(model: Model, docs: list[Doc], is_train: bool) -> tuple[Any, Callable]:
    """`spacy debug model` gives Docs to a model. Ours take arrays, which the component makes."""
    component = _OWNERS.get(model.id)
    if component is None or is_train:
        raise ValueError(f"The model '{model.name}' takes Docs only through its component.")
    return component.predict(docs), lambda gradient: []


def settle_optimizer(nlp: Language | None) -> None:
    """`nlp.resume_training` and `nlp.initialize` read the optimizer's settings without filling in
    variables, and those of our networks refer to `training.max_steps`."""
    training = {} if nlp is None else nlp._config["training"]
    if nlp is not None and "${" in repr(training.get("optimizer")):
        training["optimizer"] = nlp._config.interpolate()["training"]["optimizer"]
