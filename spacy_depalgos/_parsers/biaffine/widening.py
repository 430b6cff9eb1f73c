"""Gives a trained network more LSTM cells, and leaves its output as it was.

The new cells read their inputs from the start, and nothing reads them until it has learned to.
"""

import numpy as np
from thinc.api import Model

from ..._network.layers.dense import Floats, clear_gradients, parameter, resize, set_parameter
from .model import lstm_layers
from .word_heads import dense_layers, word_heads

_GATES = 4


def widen(model: Model, width: int) -> None:
    """To `width` cells in each direction."""
    layers = lstm_layers(model)
    old = layers[0].get_dim("nO") // 2 if layers else 0
    if width == old:
        return
    # A layer that is as wide as its input adds to it, and the first must not begin or cease to.
    if not 0 < old < width or layers[0].get_dim("nI") in (2 * old, 2 * width):
        raise ValueError(
            f"A trained network's `lstm_width` of {old} cannot become {width}. It can only grow, "
            "and neither may be half the width of the word vectors."
        )
    for depth, layer in enumerate(layers):
        weights, recurrent, bias = (parameter(layer, name) for name in layer.param_names)
        weights = _read_more(weights, old, width) if depth else weights
        recurrent = np.pad(recurrent, [(0, 0), (0, width - old), (0, 0)])
        resize(layer, "nI", weights.shape[1])
        resize(layer, "nO", 2 * width)
        layer.initialize()
        for name, known in zip(layer.param_names, (weights, recurrent, bias)):
            by_gate = parameter(layer, name).reshape(*known.shape[:-1], _GATES, width)
            by_gate[..., :old] = known.reshape(*known.shape[:-1], _GATES, old)
    heads = (dense_layers(head)[0] for head in word_heads(model).values())
    for reader in (model.get_ref("projection"), *heads):
        name = reader.param_names[0]
        set_parameter(reader, name, _read_more(parameter(reader, name), old, width))
        resize(reader, "nI", len(parameter(reader, name)))
    clear_gradients(model)


def _read_more(weights: Floats, old: int, width: int) -> Floats:
    """The last of the inputs are the two directions' cells. Each gets rows of zeros after it."""
    end = weights.shape[-2]
    return np.insert(weights, np.repeat([end - old, end], width - old), 0, axis=-2)
