"""A cache that `map` can read at the speed of a dict."""

from collections.abc import Callable, Hashable
from typing import Any


class Memo(dict):
    def __init__(self, make: Callable[[Any], Any]) -> None:
        self._make = make

    def __missing__(self, key: Hashable) -> Any:
        value = self[key] = self._make(key)
        return value
