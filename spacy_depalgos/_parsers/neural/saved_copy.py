"""The bytes of a network, made once for all the components that save a copy of it."""

import zlib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import srsly
from thinc.api import Model, to_numpy

from ..._io.transient import Transient
from ..._network.layers.rounded_table import held_table


class SavedCopy(Transient):
    def __init__(self) -> None:
        self._last: tuple[object, bytes] | None = None

    @property
    def is_kept(self) -> bool:
        return self._last is not None

    def get(self, model: Model, state: dict[str, Any], make: Callable[[], bytes]) -> bytes:
        """What `make` gave last time, unless the weights or the state have changed since."""
        key = _checksum(model), srsly.msgpack_dumps(state)
        last = self._last
        if last is None or last[0] != key:
            last = self._last = key, make()
        return last[1]


def _checksum(model: Model) -> list[int]:
    """From the weights themselves, since a user may have set them without the component."""
    arrays = (array for node in model.walk() for array in _weights(node))
    return [zlib.crc32(np.ascontiguousarray(array).data) for array in arrays]


def _weights(node: Model) -> Iterable[np.ndarray]:
    own = (to_numpy(node.get_param(name)) for name in node.param_names if node.has_param(name))
    return held_table(node) or own
