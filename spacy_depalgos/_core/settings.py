"""Component settings as dataclasses, checked when made, and the factories that take them."""

import inspect
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from pkgutil import resolve_name
from typing import Any

from spacy.language import Language
from thinc.api import Model


def setting(
    default: Any,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    choices: Sequence[Any] | None = None,
    fixed: bool = False,
) -> Any:
    """A dataclass field. A `fixed` setting shapes the weights, so a saved model must keep it."""
    rules = {"minimum": minimum, "maximum": maximum, "choices": choices, "fixed": fixed}
    return field(default=default, metadata=rules)


@dataclass(frozen=True, kw_only=True)
class Settings:
    def __post_init__(self) -> None:
        for entry in fields(self):
            value, rules = getattr(self, entry.name), entry.metadata
            if rules.get("choices") is not None and value not in rules["choices"]:
                expected = f"one of {list(rules['choices'])}"
            elif rules.get("minimum") is not None and not value >= rules["minimum"]:
                expected = f"at least {rules['minimum']}"
            elif rules.get("maximum") is not None and not value <= rules["maximum"]:
                expected = f"at most {rules['maximum']}"
            else:
                continue
            raise ValueError(f"The setting `{entry.name}` must be {expected}, not {value!r}.")

    def fixed(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if f.metadata.get("fixed")}


def register_extension(owner: Any, name: str) -> None:
    if not owner.has_extension(name):
        owner.set_extension(name, default=None)


def register_factory(
    factory_name: str,
    component: str,
    settings_class: type[Settings],
    *,
    model: dict[str, Any] | None,
    scorer: str | None,
    **meta: Any,
) -> Any:
    """Register a factory with a config key for each setting. `meta` goes to `Language.factory`.

    Every spaCy program loads the factories. So `component` names its class, as "module:name", and
    that is imported when the first one is made.
    """
    entries = fields(settings_class)

    def make(nlp: Language, name: str, scorer: Any, model: Any = None, **settings: Any) -> Any:
        return resolve_name(component)(nlp, name, model, scorer, settings_class(**settings))

    # spaCy reads a factory's config keys and their types from its signature.
    types = {"nlp": Language, "name": str, "scorer": Any, **{f.name: f.type for f in entries}}
    defaults = {"scorer": scorer and {"@scorers": scorer}, **{f.name: f.default for f in entries}}
    if model is not None:
        types["model"], defaults["model"] = Model, model
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    parameters = [inspect.Parameter(key, kind, annotation=value) for key, value in types.items()]
    make.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    make.__annotations__ = types
    make.__module__ = component.partition(":")[0].rpartition(".")[0] + ".component"
    return Language.factory(factory_name, default_config=defaults, **meta)(make)
