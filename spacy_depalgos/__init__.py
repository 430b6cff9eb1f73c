"""Trainable dependency parsers for spaCy."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from ._core import compiled

if TYPE_CHECKING:
    from ._catalog.loading import load
    from ._catalog.ready import path
    from ._parsers.base.labelled_tree import Parse
    from ._parsers.constraints.requirements import Constraints

__all__ = ["Constraints", "Parse", "load", "path"]

# spaCy imports this package into every program, so these are loaded when they are first used.
_HOMES = {
    "Constraints": "_parsers.constraints.requirements",
    "Parse": "_parsers.base.labelled_tree",
    "load": "_catalog.loading",
    "path": "_catalog.ready",
}
compiled.install()


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return resolve_name(f"{__name__}.{_HOMES[name]}:{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
