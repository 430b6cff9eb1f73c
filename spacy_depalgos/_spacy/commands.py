"""What spaCy's own commands expect of a component, beyond the documented interface."""

import sys
import weakref
from collections.abc import Callable, Iterator
from typing import Any

from spacy.language import FactoryMeta, Language
from spacy.tokens import Doc
from thinc.api import Model

from .._io.transient import Transient

_ASKING_COMMANDS = ("spacy.cli.debug_data", "spacy.cli.evaluate")


class _PosingMeta(FactoryMeta):
    stock_name = ""

    def __getattribute__(self, name: str) -> Any:
        if name == "factory" and sys._getframe(1).f_globals.get("__name__") in _ASKING_COMMANDS:
            return self.stock_name
        return super().__getattribute__(name)


def pose_as(factory_name: str, stock_name: str) -> None:
    """`spacy evaluate --displacy-path` draws trees and entities, and `spacy debug data` checks
    them, only if some factory is named "parser" or "ner". They read the attribute that
    `nlp.pipe_factories` reads, so only the caller tells them apart. Each gets a plain string."""
    meta = _PosingMeta(**vars(Language.get_factory_meta(factory_name)))
    meta.stock_name = stock_name
    Language.set_factory_meta(factory_name, meta)


class _Owner(Transient):
    """An attribute of a model, which Thinc does not save because msgpack cannot."""

    def __init__(self, component: object = None) -> None:
        self._reference = None if component is None else weakref.ref(component)

    def find(self) -> Any:
        return self._reference and self._reference()


def set_owner(model: Model, component: object) -> None:
    model.attrs["owner"] = _Owner(component)


def predict_docs(model: Model, docs: list[Doc], is_train: bool) -> tuple[Any, Callable]:
    """`spacy debug model` gives Docs to a model. Ours take arrays, which the component makes."""
    component = model.attrs.get("owner", _Owner()).find()
    if component is None or is_train:
        raise ValueError(f"The model '{model.name}' takes Docs only through its component.")
    return component.predict(docs), lambda gradient: []


def enabled_after(nlp: Language, component: object) -> Iterator[str]:
    """The names that follow it in `nlp.pipeline`, which formats a message each time it is read."""
    is_after = False
    for name, other in nlp._components:
        if name not in nlp._disabled:
            if is_after:
                yield name
            is_after = is_after or other is component


def settle_optimizer(nlp: Language | None) -> None:
    """`nlp.resume_training` and `nlp.initialize` read the optimizer's settings without filling in
    variables, and those of our networks refer to `training.max_steps`."""
    training = {} if nlp is None else nlp._config["training"]
    if nlp is not None and "${" in repr(training.get("optimizer")):
        training["optimizer"] = nlp._config.interpolate()["training"]["optimizer"]
