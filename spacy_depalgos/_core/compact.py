"""Pickles about as small as the saved files, for pipelines that are sent to many workers."""

import copy
import zlib
from collections.abc import Callable
from typing import Any, SupportsIndex

import numpy as np
from thinc.api import Model

_LEAST_BYTES = 20_000


class PickledAs:
    """Unpickles as `function(*arguments)`."""

    def __init__(self, function: Callable, *arguments: object) -> None:
        self._call = function, arguments

    def __reduce__(self) -> tuple:
        return self._call


def compact(value: Any) -> Any:
    """Return what unpickles as an equal value, with the large arrays in it compressed."""
    if type(value) in (tuple, list):
        return type(value)(map(compact, value))
    if type(value) is dict:
        return {key: compact(item) for key, item in value.items()}
    if type(value) is not np.ndarray or value.nbytes < _LEAST_BYTES or value.dtype.hasobject:
        return value
    if not any(value.strides):
        return PickledAs(np.broadcast_to, value.flat[0], value.shape)
    # The same byte of every number together, since many are alike or zero.
    planes = np.ascontiguousarray(value).reshape(-1, 1).view(np.uint8).T
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    data = compressor.compress(planes.tobytes()) + compressor.flush()
    return PickledAs(_expand, data, value.dtype, value.shape)


def _expand(data: bytes, dtype: np.dtype, shape: tuple[int, ...]) -> np.ndarray:
    planes = np.frombuffer(zlib.decompress(data), np.uint8).reshape(dtype.itemsize, -1)
    return planes.T.copy().view(dtype).reshape(shape)


class CompactModel(Model):
    """Its pickle has its arrays compressed, without loss."""

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        reduced: Any = super().__reduce_ex__(2)
        make, arguments, (own, slots) = reduced[:3]
        slots["_params"] = server = copy.copy(slots["_params"])
        vars(server).update(compact(vars(server)))
        return make, arguments, (compact(own), slots)
